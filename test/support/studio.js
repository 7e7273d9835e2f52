// A schema with every shape of foreign key, in SQL that all the databases take.

/** Runs statements whose names are in double quotes. */
export async function runAll(db, statements) {
  const hasBackticks = /mysql|maria/.test(db.client.driverName)
  const inBackticks = (_, name) => `\`${name.replaceAll('""', '"').replaceAll('`', '``')}\``
  const marked = (text) => (db.client.driverName === 'pg' ? text.replaceAll('?', '\\?') : text)
  for (const text of statements)
    await db.raw(hasBackticks ? text.replace(/"((?:[^"]|"")*)"/g, inBackticks) : marked(text))
}

const link = (column, table, target = 'id') => `foreign key (${column}) references ${table} (${target})`

export const STUDIO = [
  // A tree.
  `create table person (id integer primary key, name varchar(20) not null, password_hash varchar(20), boss_id integer,
    ${link('boss_id', 'person')})`,
  "insert into person values (1, 'Ann', 'hush', null), (2, 'Bob', 'hush', 1), (3, 'Cy', 'hush', 1)",
  // Two keys to one table, and a key with no `_id` to a column that is not the primary key.
  'create table country (id integer primary key, code varchar(2) not null unique)',
  "insert into country values (1, 'fr'), (2, 'no')",
  `create table film (id integer primary key, director_id integer, writer_id integer, country varchar(2),
    ${link('director_id', 'person')}, ${link('writer_id', 'person')}, ${link('country', 'country', 'code')})`,
  "insert into film values (10, 1, 2, 'no'), (11, 1, null, null), (12, 3, 2, 'no')",
  // A junction with a column of its own, one from a table to itself, and one with no key.
  'create table tag (id integer primary key)',
  'insert into tag values (20), (21)',
  `create table film_tag (film_id integer not null, tag_id integer not null, weight integer, primary key (film_id, tag_id),
    ${link('film_id', 'film')}, ${link('tag_id', 'tag')})`,
  'insert into film_tag values (10, 20, 1), (10, 21, 2), (11, 21, 3)',
  `create table follow (id integer primary key, fan_id integer, idol_id integer,
    ${link('fan_id', 'person')}, ${link('idol_id', 'person')})`,
  'insert into follow values (30, 1, 2), (31, 3, 2)',
  `create table viewing (person_id integer, film_id integer, ${link('person_id', 'person')}, ${link('film_id', 'film')})`,
  'insert into viewing values (2, 11), (2, 11), (3, 10)',
  // A composite key.
  `create table vote (id integer primary key, film_id integer, tag_id integer, stars integer,
    ${link('film_id, tag_id', 'film_tag', 'film_id, tag_id')})`,
  'insert into vote values (40, 10, 21, 5)',
  // A key to a secret, and a view that renames one.
  'create table login (id integer primary key, token varchar(20) not null unique)',
  "insert into login values (50, 'hush')",
  `create table visit (id integer primary key, ticket varchar(20), ${link('ticket', 'login', 'token')})`,
  "insert into visit values (60, 'hush')",
  'create view staff as select id, name, password_hash as ph from person where boss_id is not null',
  'create table knex_migrations (id integer primary key)',
  'create table _prisma_migrations (id integer primary key)',
]
