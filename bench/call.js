// What a call costs beyond its statements, on a table so small that they cost next to nothing.
import assert from 'node:assert/strict'
import { defineList, paginate } from 'pagewright'
import { fields } from './data.js'
import { race } from './measure.js'

const list = defineList({ fields })
const CALLS = 20

export async function raceCall(db) {
  const pagewright = () => paginate(db('item_small'), { page: '2', size: '20', sort: 'updated_at' }, { list })
  const plain = async () => ({
    total: Number((await db('item_small').count({ total: '*' }))[0].total),
    items: await db('item_small').orderBy(['updated_at', 'id']).limit(20).offset(40),
  })
  const essence = ({ items, total }) => [items.map(({ id }) => id), total]
  assert.deepEqual(essence(await pagewright()), essence(await plain()))

  const repeated = (call) => async () => {
    for (let i = 0; i < CALLS; i++) await call()
  }
  const contenders = { pagewright: repeated(pagewright), plain: repeated(plain) }
  await race(contenders, { seconds: 2 })
  const times = await race(contenders, { seconds: 3 })
  return { pagewright: times.pagewright / CALLS, plain: times.plain / CALLS }
}
