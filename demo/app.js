import express from 'express'
import { defineList } from 'pagewright'
import { listRoute } from 'pagewright/express'

const cities = defineList({
  fields: {
    id: 'integer',
    name: 'string',
    country_code: 'string',
    population: 'integer',
    latitude: 'number',
    longitude: 'number',
  },
  search: ['name'],
  namedFilters: { country: ['country_code', '='], min_population: ['population', '>='] },
})

export const createApp = (db) =>
  express().all(
    '/cities',
    listRoute(cities, () => db('city')),
  )
