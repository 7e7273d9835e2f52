// Middleware cannot see what later handlers reject with, and Express 4 leaves such a rejection unhandled, which ends
// the process. So we wrap the app's handlers. A wrapper does nothing on a request that no list has admitted.
import type { NextFunction, Request, Response } from 'express'

/** Deals with an error, or passes it on. */
export type Rescue = (error: unknown, req: Request, res: Response, next: NextFunction) => void

/** Middleware, a route's handler or a param callback. */
type Handler = (req: Request, res: Response, next: NextFunction, ...param: unknown[]) => unknown

interface Layer {
  handle: Handler & Partial<Router>
  route?: object
}

/** A router, or a route, which has no `params`. */
interface Router {
  stack: Layer[]
  params?: Record<string, Handler[]>
}

interface App {
  /** Express 4's name for `router`. */
  _router?: Router
  router?: Router
  parent?: App
}

interface Guard {
  readonly rescue: Rescue
  /** The promise of the handler that has the request, until it settles or passes the request on. */
  awaited?: Promise<unknown>
}

const GUARD = Symbol('guard')

type Guarded = Request & { [GUARD]?: Guard }

/** The layers and param callbacks that are wrapped. A layer's `handle` cannot tell, as other packages wrap it too. */
const wrapped = new WeakSet<object>()

/**
 * Sends the errors of this request's later handlers to `rescue`. Gives a function that tells whether a rejection would
 * be caught at this moment, which it would not in a handler that we cannot reach or that drops its promise.
 */
export function guardRequest(req: Guarded, rescue: Rescue): () => boolean {
  if (!req[GUARD]) {
    req[GUARD] = { rescue }
    wrapApps(req)
    wrapChosenRoutes(req)
  }
  return () => req[GUARD]?.awaited !== undefined
}

function wrapApps(req: Request): void {
  for (let app = req.app as unknown as App | undefined; app; app = app.parent) wrapRouter(app._router ?? app.router)
}

/** Routes are wrapped as they are chosen, which also finds those of a sub-app or of a router inside a function. */
function wrapChosenRoutes(req: Request): void {
  let route: Router | undefined = req.route
  wrapRouter(route)
  Object.defineProperty(req, 'route', {
    configurable: true,
    enumerable: true,
    get: () => route,
    set(chosen: Router | undefined) {
      route = chosen
      wrapRouter(chosen)
    },
  })
}

function wrapRouter(router: Partial<Router> | undefined, seen = new Set<object>()): void {
  if (!Array.isArray(router?.stack) || seen.has(router)) return
  seen.add(router)
  for (const layer of router.stack) {
    if (layer.route || wrapped.has(layer)) continue
    const handlesErrors = layer.handle.length > 3
    if (layer.handle.stack) {
      wrapRouter(layer.handle, seen)
    } else if (!handlesErrors) {
      layer.handle = wrap(layer.handle)
      wrapped.add(layer)
    }
  }
  for (const callbacks of Object.values(router.params ?? {})) {
    for (const [index, callback] of callbacks.entries()) {
      if (wrapped.has(callback)) continue
      callbacks[index] = wrap(callback)
      wrapped.add(callbacks[index])
    }
  }
}

// A proxy keeps the handler's name, length and properties, which Express and tracing tools read.
const wrap = (handler: Handler): Handler =>
  new Proxy(handler, {
    apply(_, self, args: Parameters<Handler>) {
      const guard = (args[0] as Guarded)[GUARD]
      return guard ? runGuarded(guard, handler.bind(self), args) : handler.apply(self, args)
    },
  })

function runGuarded(guard: Guard, handler: Handler, [req, res, next, ...param]: Parameters<Handler>): void {
  let passed: { error: unknown } | undefined
  function pass(error?: unknown): void {
    passed = { error }
    guard.awaited = undefined
    guard.rescue(error, req, res, next)
  }

  guard.awaited = undefined
  const result = handler(req, res, pass, ...param)
  if (!(result instanceof Promise)) return
  if (!passed) guard.awaited = result
  const release = () => {
    if (guard.awaited === result) guard.awaited = undefined
  }
  result.then(release, (error) => {
    // A package such as express-async-errors has passed this rejection on already.
    if (!error || error !== passed?.error) pass(error || new Error('Rejected promise'))
  })
}
