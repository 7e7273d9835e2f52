// The column types of each database, as `[column type, declared field, SQL for values that are easy to get wrong]`.
const quoted = (...texts) => texts.map((text) => `'${text}'`)
const each = (types, field, values) => types.map((type) => [type, field, values])

const ANY_CASE = { type: 'string', ignoreCase: true }
const TAGS = { type: 'array', of: 'string' }
const STATE = { type: 'enum', values: ['new', 'done', 'archived'] }

const SMALL = [0, 1, 2, 24, 100, -1]
const LONG = ['9007199254740992', '9007199254740993', '-9223372036854775807', 0]
const FLOATS = [4.7, 11.4, 198.8, -0.1, 0, 1234567, 1234568, 16777216, '1e-20', '3e38', 0.33333334]
const DECIMALS = [0, 1.5, 1.2501, -0.0001, 99999.9999]
const TEXTS = quoted('', 'a', 'A', 'Ölberg', 'ölberg', 'ÖLBERG', 'Zinn', 'é', 'e', '007', '7')
const SCRIPTS = [...TEXTS, ...quoted('Яр', 'яР', 'Ωμέγα', 'ωμέγα', '😀')]
const DAYS = quoted('1969-12-31', '2024-02-29', '2024-03-01')
const TIMES = quoted('2024-02-29 23:59:59.999', '2024-03-01 00:00:00.000', '2024-03-01 00:00:00.001')
const CLOCKS = quoted('00:00:00', '09:30:00', '09:30:00.25', '23:59:59')
const UUIDS = quoted('00000000-0000-4000-8000-000000000002', 'f0000000-0000-4000-8000-000000000001')
const ARRAYS = quoted('[]', '["a"]', '["a", "é"]', '["A", "b", "b"]')
const ZEROES = quoted('0000-00-00', '2023-07-00', '2023-00-00', '2023-02-30', '2023-07-01', '2023-06-30')
const JSON_TEXTS = quoted('"b"', '"a"', '"B"', '"é"', '10', '9', '{"a": 1}', '[1]', 'true', 'null')

const everywhere = [
  ...each(['smallint', 'integer'], 'integer', SMALL),
  ['bigint', 'bigint', LONG],
  ['double precision', 'number', [...FLOATS, '0.30000000000000004', 0.3]],
  ...['decimal', 'number'].map((field) => ['decimal(12, 4)', field, DECIMALS]),
  ...each(['varchar(20)', 'text', 'char(8)'], 'string', SCRIPTS),
  ...each(['varchar(20)'], ANY_CASE, SCRIPTS),
  ['varchar(20)', STATE, quoted(...STATE.values)],
  ['boolean', 'boolean', ['true', 'false']],
  ['date', 'date', DAYS],
  ['time(3)', 'time', CLOCKS],
  ['char(36)', 'uuid', UUIDS],
  ['json', { ...TAGS, storedAs: 'json' }, ARRAYS],
  ['json', { type: 'number', path: 'n' }, quoted('{"n": 4.7}', '{"n": 10}', '{"n": "x"}', '{"n": -1}')],
  ['json', { type: 'boolean', path: 'n' }, quoted('{"n": true}', '{"n": false}', '{"n": 1}')],
  ['bigint', { type: 'datetime', storedAs: 'seconds' }, [0, 1709251199, 1709251200]],
]

const sqlite = [
  ['real', 'number', FLOATS],
  ['tinyint(1)', 'boolean', SMALL],
  ['text', 'boolean', quoted('t', 'f', 'true', 'false', '1', '0')],
  ['text', ANY_CASE, quoted('ΟΔΟΣ', 'οδος', 'οδοσ', 'İz', 'iz', 'IZ', 'ẞ', 'ß', '𐐀', '𐐨')],
  ['text collate nocase', 'string', TEXTS],
  ['datetime', 'datetime', TIMES],
  ['datetime', 'datetime', [0, 1709251199999, 1709251200000]],
]

const postgres = [
  ...['number', 'decimal'].map((field) => ['real', field, FLOATS]),
  ['money', 'decimal', [0, 1.5, -2.25, 1000]],
  ...each(['timestamp', 'timestamptz'], 'datetime', TIMES),
  ['uuid', 'uuid', UUIDS],
  ['state', STATE, quoted(...STATE.values)],
  ['text[]', TAGS, quoted('{}', '{a}', '{a,é}', '{A,b,b}')],
  ['integer[]', { type: 'array', of: 'integer' }, quoted('{}', '{1}', '{1,2}')],
  ['interval', 'string', quoted('1 day', '2 hours', '1 mon')],
  ['inet', 'string', quoted('10.0.0.1', '9.0.0.0/8', '::1')],
  ['point', 'string', quoted('(1,2)', '(3,1)')],
  ['bit(3)', 'string', quoted('101', '001')],
  ['jsonb', 'string', quoted('"b"', '"a"', '10', '{"a": 1}')],
  ['jsonb', 'integer', quoted('9', '10', '-1')],
  ['jsonb', 'boolean', quoted('true', 'false')],
]

const mariadb = [
  ...each(['tinyint', 'mediumint'], 'integer', SMALL),
  ['int(5) unsigned zerofill', 'integer', [0, 7, 100000]],
  ['bigint unsigned', 'bigint', ['18446744073709551615', '18446744073709551614', 0]],
  ...['number', 'decimal'].map((field) => ['float', field, FLOATS]),
  ...each(['float(9, 2)', 'double(12, 4)'], 'number', [4.7, 0.01, 123456.78, -11.4, 0]),
  ...['integer', 'string'].map((field) => ['year', field, [0, 1901, 1970, 2000, 2001, 2024, 2155]]),
  ['tinyint(1)', 'boolean', SMALL],
  ['bit(1)', 'boolean', [0, 1]],
  ['bit(16)', 'boolean', [0, 1, 2, 256]],
  ...each(["enum('1', '0')", 'char(1)'], 'boolean', quoted('0', '1')),
  ...[STATE, 'string'].map((field) => ["enum('new', 'done', 'archived')", field, quoted(...STATE.values)]),
  ...[TAGS, 'string'].map((field) => [`set('b', 'a', 'é "x"')`, field, quoted('', 'a', 'b,a', 'a,é "x"')]),
  ...each(['varchar(20) character set latin1', 'varchar(20) collate utf8mb4_bin', 'varbinary(20)'], 'string', TEXTS),
  ['varchar(20) collate utf8mb4_bin', ANY_CASE, SCRIPTS],
  ...each(['datetime(3)', 'timestamp(3) null'], 'datetime', [...TIMES, ZEROES[0]]),
  ['date', 'date', ZEROES],
  ['datetime(3)', 'datetime', [...ZEROES, "'2023-07-00 12:00:00.25'"]],
  ['binary(16)', { type: 'uuid', storedAs: 'binary' }, UUIDS.map((uuid) => `unhex(replace(${uuid}, '-', ''))`)],
  ['point', 'string', ['point(1, 2)', 'point(3, 1)']],
  ['json', 'string', JSON_TEXTS],
  ['json', ANY_CASE, JSON_TEXTS],
  ...['integer', 'number'].map((field) => ['json', field, quoted('9', '10', '-1')]),
  ['json', 'boolean', quoted('true', 'false')],
]

export const columnTypesOf = (engine) => [...everywhere, ...{ sqlite, postgres, mariadb }[engine]]
