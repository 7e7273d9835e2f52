import type { NextFunction, Request, RequestHandler, Response } from 'express'

interface Route {
  stack: { handle: RequestHandler }[]
}

/** Deals with an error, or passes it on. */
export type Rescue = (error: unknown, req: Request, res: Response, next: NextFunction) => void

const guarded = new WeakSet<Route>()

/**
 * Sends what the handlers of this request's route throw or reject with to `rescue`.
 * Middleware cannot otherwise see those errors, and Express 4 leaves a rejection unhandled.
 */
export function guardRoute(req: Request, middleware: RequestHandler, rescue: Rescue): void {
  let route: Route | undefined = req.route
  if (route?.stack.some(({ handle }) => handle === middleware)) {
    guard(route, middleware, rescue)
    return
  }
  // Under `app.use`, the route is yet to be chosen.
  Object.defineProperty(req, 'route', {
    configurable: true,
    enumerable: true,
    get: () => route,
    set(chosen: Route | undefined) {
      route = chosen
      if (chosen) guard(chosen, middleware, rescue)
    },
  })
}

function guard(route: Route, middleware: RequestHandler, rescue: Rescue): void {
  if (guarded.has(route)) return
  guarded.add(route)
  for (const layer of route.stack) {
    const { handle } = layer
    const handlesErrors = handle.length > 3
    if (handle === middleware || handlesErrors) continue
    layer.handle = (req, res, next) => {
      const pass = (error?: unknown) => rescue(error, req, res, next)
      const result = handle(req, res, pass)
      if (result instanceof Promise) result.catch((error) => pass(error ?? new Error('Rejected promise')))
    }
  }
}
