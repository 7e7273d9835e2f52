import type { GridOptions } from 'ag-grid-community'
import { agGrid, defineList, type Reply, tabulator } from 'pagewright'
import { agGridSource } from 'pagewright/client'

const source = agGridSource('/cities')
export const options: GridOptions<{ id: number }> = { datasource: source, serverSideDatasource: source }

const grid = defineList({ fields: { id: 'integer' }, protocol: agGrid() })
const table = grid.with({ protocol: tabulator() })
export const idsOf = (block: Reply<typeof grid>, page: Reply<typeof table>): number[] =>
  [...block.rowData, ...page.data].map(({ id }) => id)
