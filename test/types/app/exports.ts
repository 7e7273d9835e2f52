// A declaration must be able to name each type that the compiler infers here.
import * as pagewright from 'pagewright'
import { db, films } from './lists.js'

const { paginate } = pagewright
const plain = films.with({ groups: {} })

export const lists = {
  agGrid: plain.with({ protocol: pagewright.agGrid() }),
  dataEnvelope: plain.with({ protocol: pagewright.dataEnvelope() }),
  dataTables: plain.with({ protocol: pagewright.dataTables() }),
  jsonApi: plain.with({ protocol: pagewright.jsonApi({ type: 'films' }) }),
  jsonServer: plain.with({ protocol: pagewright.jsonServer() }),
  limitOffset: plain.with({ protocol: pagewright.limitOffset() }),
  muiDataGrid: plain.with({ protocol: pagewright.muiDataGrid() }),
  perPage: plain.with({ protocol: pagewright.perPage() }),
  reactAdmin: plain.with({ protocol: pagewright.reactAdmin() }),
  select2: plain.with({ protocol: pagewright.select2({ text: 'name' }) }),
  tabulator: plain.with({ protocol: pagewright.tabulator() }),
  tanstackTable: plain.with({ protocol: pagewright.tanstackTable() }),
}

export const page = paginate(db('film'), '', { list: films })
export const feed = paginate(db('film'), '', { list: films.with({ strategy: 'cursor' }) })
export const withJson = paginate(db('t'), '', { list: pagewright.defineList({ fields: { id: 'integer', a: 'json' } }) })
export const agGrid = paginate(db('film'), '', { list: lists.agGrid })
export const dataEnvelope = paginate(db('film'), '', { list: lists.dataEnvelope })
export const dataTables = paginate(db('film'), '', { list: lists.dataTables })
export const jsonApi = paginate(db('film'), '', { list: lists.jsonApi })
export const jsonServer = paginate(db('film'), '', { list: lists.jsonServer })
export const limitOffset = paginate(db('film'), '', { list: lists.limitOffset })
export const muiDataGrid = paginate(db('film'), '', { list: lists.muiDataGrid })
export const perPage = paginate(db('film'), '', { list: lists.perPage })
export const reactAdmin = paginate(db('film'), '', { list: lists.reactAdmin })
export const select2 = paginate(db('film'), '', { list: lists.select2 })
export const tabulator = paginate(db('film'), '', { list: lists.tabulator })
export const tanstackTable = paginate(db('film'), '', { list: lists.tanstackTable })
