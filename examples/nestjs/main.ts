// Install what it imports, and then in this folder:
//   npx tsc && node dist/main.js
import 'reflect-metadata'
import {
  type ArgumentsHost,
  Catch,
  Controller,
  type ExceptionFilter,
  Get,
  Inject,
  type MiddlewareConsumer,
  Module,
  type NestModule,
  Req,
} from '@nestjs/common'
import { APP_FILTER, NestFactory } from '@nestjs/core'
import type { Request, Response } from 'express'
import knex, { type Knex } from 'knex'
import { defineList, paginate, type Reply, RequestError } from 'pagewright'
import { pagination } from 'pagewright/express'

async function openDatabase(): Promise<Knex> {
  const db = knex({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true })
  await db.raw('create table planet (id integer primary key, name text, moons integer, rings boolean)')
  await db.raw(`insert into planet (name, moons, rings) values
    ('Mercury', 0, 0), ('Venus', 0, 0), ('Earth', 1, 0), ('Mars', 2, 0),
    ('Jupiter', 97, 1), ('Saturn', 274, 1), ('Uranus', 29, 1), ('Neptune', 16, 1)`)
  return db
}

const planets = defineList({
  fields: { id: 'integer', name: 'string', moons: 'integer', rings: 'boolean' },
  search: ['name'],
})

@Controller('planets')
class PlanetsController {
  constructor(@Inject('DATABASE') private readonly db: Knex) {}

  @Get()
  list(@Req() request: Request): Promise<Reply<typeof planets>> {
    return paginate(this.db('planet'), request, { list: planets })
  }
}

/** Nest catches what a controller throws, so a refusal that `paginate` finds there needs a filter. */
@Catch(RequestError)
class RefusalFilter implements ExceptionFilter {
  catch({ status, message, code, param }: RequestError, host: ArgumentsHost) {
    const response = host.switchToHttp().getResponse<Response>()
    response.status(status).type('application/problem+json')
    response.json({ title: 'Bad Request', status, detail: message, code, param })
  }
}

@Module({
  controllers: [PlanetsController],
  providers: [
    { provide: 'DATABASE', useFactory: openDatabase },
    { provide: APP_FILTER, useClass: RefusalFilter },
  ],
})
class AppModule implements NestModule {
  configure(consumer: MiddlewareConsumer) {
    // This sets the Link and X-Total-Count headers, and cancels the query of a client who leaves.
    consumer.apply(pagination(planets)).forRoutes(PlanetsController)
  }
}

const app = await NestFactory.create(AppModule, { logger: ['error', 'warn'] })
await app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1')
console.log(`Try ${await app.getUrl()}/planets?sort=-moons&size=3`)
