-- table: second page
select count(*) as pw0 from (select * from "product") pw;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw order by pw."id" asc limit 11 offset 10;
-- key of count: 8b2eb4f23bd0bcf7
-- key of rows: 676d819d1e0ca058

-- table: deep page
select count(*) as pw0 from (select * from "product") pw;
select count(*) as pw0 from (select pw."id" as pwk0 from (select * from "product") pw order by pw."name" desc, pw."id" desc limit 11 offset 500) pwr;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw order by pw."name" desc, pw."id" desc limit 11 offset 500;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw where (pw."id") in (select pw."id" as pwk0 from (select * from "product") pw order by pw."name" desc, pw."id" desc limit 11 offset 500) order by pw."name" desc, pw."id" desc;
-- key of count: 8b2eb4f23bd0bcf7
-- key of rows: f0de44f17a2f8e26

-- table: very deep page
select count(*) as pw0 from (select * from "product") pw;
select count(*) as pw0 from (select pw."id" as pwk0 from (select * from "product") pw order by pw."added_at" asc, pw."id" asc limit 11 offset 5000) pwr;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw order by pw."added_at" asc, pw."id" asc limit 11 offset 5000;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw where (pw."id") in (select pw."id" as pwk0 from (select * from "product") pw order by pw."added_at" asc, pw."id" asc limit 11 offset 5000) order by pw."added_at" asc, pw."id" asc;
-- key of count: 8b2eb4f23bd0bcf7
-- key of landmarks-head: 2af82f3d90edcf49
-- key of rows: 5958338dd3f48131

-- table: moved NULLs
select count(*) as pw0 from (select * from "product") pw;
select pw."id" as pw0, cast(pw."price" as text) as pw1 from (select * from "product") pw order by pw."price" asc nulls last, lower(cast(pw."email" as text)) desc, pw."id" desc limit 11 offset 10;
-- key of count: 8b2eb4f23bd0bcf7
-- key of rows: f54621b96570d1e9

-- table: capped count
select count(*) as pw0 from (select 1 as pw0 from (select * from "product") pw limit 101) pwr;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw order by pw."id" asc limit 11 offset 10;
-- key of count: b955bf104d52217f
-- key of rows: 676d819d1e0ca058

-- table: comparisons
select count(*) as pw0 from (select * from "product") pw where (pw."price" >= cast($1 as bigint) and pw."weight" in (cast($2 as double precision), cast($3 as double precision)) and pw."added_at" < $4); -- ["2",0.1,2,"2024-03-01 00:00:00.000000+00:00"]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw where (pw."price" >= cast($1 as bigint) and pw."weight" in (cast($2 as double precision), cast($3 as double precision)) and pw."added_at" < $4) order by pw."id" asc limit 11 offset 10; -- ["2",0.1,2,"2024-03-01 00:00:00.000000+00:00"]
-- key of count: ab784d745556ddb8
-- key of rows: 0e1c954975172482

-- table: text
select count(*) as pw0 from (select * from "product") pw where (cast(pw."name" as text) ~ $1 or not (cast(pw."email" as text) ilike $2 escape '!')); -- ["^[éÉ]","%5!%%"]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw where (cast(pw."name" as text) ~ $1 or not (cast(pw."email" as text) ilike $2 escape '!')) order by pw."id" asc limit 11 offset 10; -- ["^[éÉ]","%5!%%"]
-- key of count: c4024a8daffe0b68
-- key of rows: 011411636d2e1404

-- table: json
select count(*) as pw0 from (select * from "product") pw where (cast(pw."tags" as jsonb) @> cast($1 as jsonb) or cast(pw."tags" as jsonb) @> cast($2 as jsonb)); -- ["[\"a\"]","[\"b\"]"]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw where (cast(pw."tags" as jsonb) @> cast($1 as jsonb) or cast(pw."tags" as jsonb) @> cast($2 as jsonb)) order by case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end asc, pw."id" asc limit 11 offset 10; -- ["[\"a\"]","[\"b\"]"]
-- key of count: af6d7d2a55a6fa4b
-- key of rows: ae1d01e2c0b660c7

-- table: search
select count(*) as pw0 from (select * from "product") pw where ((cast(pw."name" as text) ilike $1 escape '!' or cast(pw."email" as text) ilike $2 escape '!') and (cast(pw."name" as text) ilike $3 escape '!' or cast(pw."email" as text) ilike $4 escape '!')); -- ["%ab%","%ab%","%c d%","%c d%"]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw where ((cast(pw."name" as text) ilike $1 escape '!' or cast(pw."email" as text) ilike $2 escape '!') and (cast(pw."name" as text) ilike $3 escape '!' or cast(pw."email" as text) ilike $4 escape '!')) order by pw."id" asc limit 11 offset 10; -- ["%ab%","%ab%","%c d%","%c d%"]
-- key of count: 9354a3250584af9d
-- key of rows: 0a6c3a5f8faf7bff

-- table: search beyond ASCII
select count(*) as pw0 from (select * from "product") pw where (cast(pw."name" as text) ~ $1 or cast(pw."email" as text) ~ $2); -- ["[kK\\U0000212a][üÜ]","[kK\\U0000212a][üÜ]"]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw where (cast(pw."name" as text) ~ $1 or cast(pw."email" as text) ~ $2) order by pw."id" asc limit 11 offset 10; -- ["[kK\\U0000212a][üÜ]","[kK\\U0000212a][üÜ]"]
-- key of count: 96121d3839f8db41
-- key of rows: b90f8ed22b813dfa

-- table: full text
-- key of rows: 3bfa4d2ec1056950
-- ConfigError: fullText: pagewright has no full-text search for this database. Use like: { ignoreAccents: true }.

-- table: full text, common word
-- key of rows: 3556ff612e4f0e2c
-- ConfigError: fullText: pagewright has no full-text search for this database. Use like: { ignoreAccents: true }.

-- table: named filter
select count(*) as pw0 from (select * from "product") pw where (pw."weight" > $1); -- [3]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw where (pw."weight" > $1) order by pw."id" asc limit 11 offset 10; -- [3]
-- key of count: a8132a933c545a80
-- key of rows: c299236aef8dd9f2

-- table: through relations
select count(*) as pw0 from (select * from "product") pw where exists (select 1 from (select * from "part" where "sold" = $1) pw1 where pw1."product_id" = pw."id" and cast(pw1."name" as text) ilike $2 escape '!'); -- [true,"z%"]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw left join (select * from "maker") pw2 on pw2."id" = pw."maker_id" left join (select pw3.*, row_number() over (partition by pw3."product_id" order by pw3."name" asc, pw3."id" asc) as pwrank from (with "recent" as (select * from "part") select * from "recent") pw3) pw3 on pw3."product_id" = pw."id" and pw3.pwrank = 1 where exists (select 1 from (select * from "part" where "sold" = $1) pw1 where pw1."product_id" = pw."id" and cast(pw1."name" as text) ilike $2 escape '!') order by pw2."name" asc, pw3."name" asc, pw."id" asc limit 11 offset 10; -- [true,"z%"]
-- key of count: 12cae88dcb45508a
-- key of rows: 88db344cd91385bb

-- table: includes
select * from (select pw."id" as pw0, pw."name" as pw1, cast(pw."product_id" as text) as pw2, row_number() over (partition by pw."product_id" order by pw."name" asc, pw."id" asc) as pwrank from (select * from "part" where "sold" = $1) pw where pw."product_id" = any($2)) pwr where pwrank between 1 and 3 order by pwrank limit 10001; -- [true,["7"]]
select pw."id" as pw0, pw."name" as pw1, cast(pw."id" as text) as pw2 from (select * from "maker") pw where pw."id" = any(cast($1 as bigint[])) limit 10001; -- [["7"]]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4, cast(pw."maker_id" as text) as pw5, cast(pw."id" as text) as pw6 from (select * from "product") pw order by pw."id" asc limit 11;
-- key of rows: 220b33e57fddc136
-- key of rows: 2f1289d0520dae67
-- key of rows: b2ba31a62d81ee03

-- table: facets
select cast(pwf.pwv as text) as pw0, count(*) as pw1 from (select date_trunc('month', pw."added_at" at time zone $1) as pwv from (select * from "product") pw where pw."id" > cast($2 as bigint)) pwf group by pwf.pwv order by pwf.pwv asc nulls last; -- ["UTC","1"]
select cast(sum(pw."price") as text) as pw0, cast(sum(pw."weight") as text) as pw1, count(pw."weight") as pw2 from (select * from "product") pw where pw."id" > cast($1 as bigint); -- ["1"]
select count(case when pw."price" < cast($1 as bigint) then 1 end) as pw0, count(case when pw."price" < cast($2 as bigint) then 1 end) as pw1, count(pw."price") as pw2 from (select * from "product") pw where pw."id" > cast($3 as bigint); -- ["2","10","1"]
select min(pwf.pws) as pw0, count(*) as pw1 from (select lower(cast(pw."email" as text)) as pwv, pw."email" as pws from (select * from "product") pw where pw."id" > cast($1 as bigint)) pwf group by pwf.pwv order by count(*) desc, pwf.pwv asc nulls last limit 20; -- ["1"]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw where pw."id" > cast($1 as bigint) order by pw."id" asc limit 11; -- ["1"]
select pwf.pwv as pw0, count(*) as pw1 from (select pwv from (select pw1."name" as pwv, pw."id" as pwk0 from (select * from "product") pw join (select * from "part" where "sold" = $1) pw1 on pw1."product_id" = pw."id" where pw."id" > cast($2 as bigint)) pwp group by pwv, pwk0) pwf group by pwf.pwv order by count(*) desc, pwf.pwv asc nulls last limit 20; -- [true,"1"]
-- key of rows: 2a1955f6ba03d8dd
-- key of rows: 424679e3c51b1c3f
-- key of rows: 4beffc3ae5059332
-- key of rows: 4dd9cc1acdcf906d
-- key of rows: 74c8868b8af175ca
-- key of rows: 8b2b7b6cdef9c90f

-- table: first by cursor
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4, cast(pw."price" as text) as pw5, cast(pw."id" as text) as pw6 from (select * from (select pw.* from (select * from "product") pw where pw."price" is not null order by pw."price" asc, pw."id" asc limit 11) pwr union all select * from (select pw.* from (select * from "product") pw where pw."price" is null order by pw."price" asc, pw."id" asc limit 11) pwr) pw order by pw."price" asc nulls last, pw."id" asc limit 11;
-- key of rows: 0df17e8c7f6db7ed

-- table: after a cursor
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4, cast(pw."added_at" as text) as pw5, cast(lower(cast(pw."email" as text)) as text) as pw6, pw."email" as pw7, cast(pw."id" as text) as pw8 from (select * from (select pw.* from (select * from "product") pw where pw."added_at" < $1 order by pw."added_at" desc, lower(cast(pw."email" as text)) asc, pw."id" asc limit 11) pwr union all select * from (select pw.* from (select * from "product") pw where pw."added_at" is null order by pw."added_at" desc, lower(cast(pw."email" as text)) asc, pw."id" asc limit 11) pwr union all select * from (select pw.* from (select * from "product") pw where (pw."added_at" = $2 and lower(cast(pw."email" as text)) > lower(coalesce(cast($3 as text), cast(pw."email" as text)))) order by pw."added_at" desc, lower(cast(pw."email" as text)) asc, pw."id" asc limit 11) pwr union all select * from (select pw.* from (select * from "product") pw where (pw."added_at" = $4 and lower(cast(pw."email" as text)) = lower(coalesce(cast($5 as text), cast(pw."email" as text))) and pw."id" > cast($6 as bigint)) order by pw."added_at" desc, lower(cast(pw."email" as text)) asc, pw."id" asc limit 11) pwr) pw order by pw."added_at" desc, lower(cast(pw."email" as text)) asc, pw."id" asc limit 11; -- ["2024-03-01 10:00:00.000000+00:00","2024-03-01 10:00:00.000000+00:00","A@b","2024-03-01 10:00:00.000000+00:00","A@b","7"]
-- key of rows: fb52476da34e3332

-- table: after a NULL
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4, cast(pw."name" as text) as pw5, cast(pw."weight" as text) as pw6, cast(pw."id" as text) as pw7 from (select * from (select pw.* from (select * from "product") pw where pw."name" is not null order by pw."name" asc, pw."weight" asc, pw."id" asc limit 11) pwr union all select * from (select pw.* from (select * from "product") pw where (pw."name" is null and pw."weight" > cast($1 as double precision)) order by pw."name" asc, pw."weight" asc, pw."id" asc limit 11) pwr union all select * from (select pw.* from (select * from "product") pw where (pw."name" is null and pw."weight" = cast($2 as double precision) and pw."id" > cast($3 as bigint)) order by pw."name" asc, pw."weight" asc, pw."id" asc limit 11) pwr) pw order by pw."name" asc, pw."weight" asc, pw."id" asc limit 11; -- [0.1,0.1,"7"]
-- key of rows: 8d4ea0ee4500bb3f

-- condition: second page
select count(*) as pw0 from (select * from "product" where "shop" = $1 or "shop" is null) pw; -- [7]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product" where "shop" = $1 or "shop" is null) pw order by pw."id" asc limit 11 offset 10; -- [7]
-- key of count: dab5d650feae43b9
-- key of rows: 596811fa767a2a6d

-- condition: deep page
select count(*) as pw0 from (select * from "product" where "shop" = $1 or "shop" is null) pw; -- [7]
select count(*) as pw0 from (select pw."id" as pwk0 from (select * from "product" where "shop" = $1 or "shop" is null) pw order by pw."name" desc, pw."id" desc limit 11 offset 500) pwr; -- [7]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product" where "shop" = $1 or "shop" is null) pw order by pw."name" desc, pw."id" desc limit 11 offset 500; -- [7]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product" where "shop" = $1 or "shop" is null) pw where (pw."id") in (select pw."id" as pwk0 from (select * from "product" where "shop" = $2 or "shop" is null) pw order by pw."name" desc, pw."id" desc limit 11 offset 500) order by pw."name" desc, pw."id" desc; -- [7,7]
-- key of count: dab5d650feae43b9
-- key of rows: 76f21746c302ddeb

-- ordered: second page
select count(*) as pw0 from (select * from "product") pw;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw order by pw."name" desc, pw."sold" desc, pw."id" desc limit 11 offset 10;
-- key of count: 8b2eb4f23bd0bcf7
-- key of rows: 4853f5f9c5a3bc85

-- ordered: deep page
select count(*) as pw0 from (select * from "product") pw;
select count(*) as pw0 from (select pw."id" as pwk0 from (select * from "product") pw order by pw."name" desc, pw."id" desc limit 11 offset 500) pwr;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw order by pw."name" desc, pw."id" desc limit 11 offset 500;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw where (pw."id") in (select pw."id" as pwk0 from (select * from "product") pw order by pw."name" desc, pw."id" desc limit 11 offset 500) order by pw."name" desc, pw."id" desc;
-- key of count: 8b2eb4f23bd0bcf7
-- key of rows: f0de44f17a2f8e26

-- join: second page
select count(*) as pw0 from (select 1 as pw0 from "product" inner join "shop" on "shop"."id" = "product"."shop") pw;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select "product".*, "shop"."city" from "product" inner join "shop" on "shop"."id" = "product"."shop") pw order by pw."id" asc limit 11 offset 10;
-- key of count: 445ec519eb72275e
-- key of rows: af3c4ef279a0af33

-- join: deep page
select count(*) as pw0 from (select 1 as pw0 from "product" inner join "shop" on "shop"."id" = "product"."shop") pw;
select count(*) as pw0 from (select pw."id" as pwk0 from (select "product".*, "shop"."city" from "product" inner join "shop" on "shop"."id" = "product"."shop") pw order by pw."name" desc, pw."id" desc limit 11 offset 500) pwr;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select "product".*, "shop"."city" from "product" inner join "shop" on "shop"."id" = "product"."shop") pw order by pw."name" desc, pw."id" desc limit 11 offset 500;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select "product".*, "shop"."city" from "product" inner join "shop" on "shop"."id" = "product"."shop") pw where (pw."id") in (select pw."id" as pwk0 from (select "product".*, "shop"."city" from "product" inner join "shop" on "shop"."id" = "product"."shop") pw order by pw."name" desc, pw."id" desc limit 11 offset 500) order by pw."name" desc, pw."id" desc;
-- key of count: 445ec519eb72275e
-- key of rows: c9013166b79d4e1e

-- subquery: second page
select count(*) as pw0 from (select 1 as pw0 from "product") pw;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select "product".*, (select count(*) from "sale" where sale.id = product.id) as "n" from "product") pw order by pw."id" asc limit 11 offset 10;
-- key of count: 51334688dae2ef6b
-- key of rows: f28820e157fb585f

-- subquery: deep page
select count(*) as pw0 from (select 1 as pw0 from "product") pw;
select count(*) as pw0 from (select pw."id" as pwk0 from (select "product".* from "product") pw order by pw."name" desc, pw."id" desc limit 11 offset 500) pwr;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select "product".*, (select count(*) from "sale" where sale.id = product.id) as "n" from "product") pw order by pw."name" desc, pw."id" desc limit 11 offset 500;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select "product".*, (select count(*) from "sale" where sale.id = product.id) as "n" from "product") pw where (pw."id") in (select pw."id" as pwk0 from (select "product".* from "product") pw order by pw."name" desc, pw."id" desc limit 11 offset 500) order by pw."name" desc, pw."id" desc;
-- key of count: 51334688dae2ef6b
-- key of rows: dd12221bb1fa3404

-- raw subquery: second page
select count(*) as pw0 from (select 1 as pw0 from "product") pw;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select *, coalesce((select max(at) from sale), 0) as latest from "product") pw order by pw."id" asc limit 11 offset 10;
-- key of count: 383938308c05c20d
-- key of rows: b3eb86d93cd445b5

-- raw subquery: deep page
select count(*) as pw0 from (select 1 as pw0 from "product") pw;
select count(*) as pw0 from (select pw."id" as pwk0 from (select * from "product") pw order by pw."name" desc, pw."id" desc limit 11 offset 500) pwr;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select *, coalesce((select max(at) from sale), 0) as latest from "product") pw order by pw."name" desc, pw."id" desc limit 11 offset 500;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select *, coalesce((select max(at) from sale), 0) as latest from "product") pw where (pw."id") in (select pw."id" as pwk0 from (select * from "product") pw order by pw."name" desc, pw."id" desc limit 11 offset 500) order by pw."name" desc, pw."id" desc;
-- key of count: 383938308c05c20d
-- key of rows: 3b6a485353b8099b

-- cte: second page
select count(*) as pw0 from (with "cheap" as (select * from "product" where "price" < $1) select * from "cheap") pw; -- [5]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (with "cheap" as (select * from "product" where "price" < $1) select * from "cheap") pw order by pw."id" asc limit 11 offset 10; -- [5]
-- key of count: e43b55875f9941d6
-- key of rows: 2832e711a4cbcd20

-- cte: deep page
select count(*) as pw0 from (select pw."id" as pwk0 from (with "cheap" as (select * from "product" where "price" < $1) select * from "cheap") pw order by pw."name" desc, pw."id" desc limit 11 offset 500) pwr; -- [5]
select count(*) as pw0 from (with "cheap" as (select * from "product" where "price" < $1) select * from "cheap") pw; -- [5]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (with "cheap" as (select * from "product" where "price" < $1) select * from "cheap") pw order by pw."name" desc, pw."id" desc limit 11 offset 500; -- [5]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (with "cheap" as (select * from "product" where "price" < $1) select * from "cheap") pw where (pw."id") in (select pw."id" as pwk0 from (with "cheap" as (select * from "product" where "price" < $2) select * from "cheap") pw order by pw."name" desc, pw."id" desc limit 11 offset 500) order by pw."name" desc, pw."id" desc; -- [5,5]
-- key of count: e43b55875f9941d6
-- key of rows: 98962ec40c2fefff

-- grouped: second page
select count(*) as pw0 from (select "id", sum("price") as "price" from "product" group by "id") pw;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select "id", sum("price") as "price" from "product" group by "id") pw order by pw."id" asc limit 11 offset 10;
-- key of count: 08aa83a4e048cb16
-- key of rows: a1eedbcd63303a80

-- grouped: deep page
select count(*) as pw0 from (select "id", sum("price") as "price" from "product" group by "id") pw;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select "id", sum("price") as "price" from "product" group by "id") pw order by pw."name" desc, pw."id" desc limit 11 offset 500;
-- key of count: 08aa83a4e048cb16
-- key of rows: e584b8efa914cdb0

-- union: second page
select count(*) as pw0 from (select * from "product" union select * from "retired") pw;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product" union select * from "retired") pw order by pw."id" asc limit 11 offset 10;
-- key of count: a5ce5426de04390f
-- key of rows: 11a923248b0155ba

-- union: deep page
select count(*) as pw0 from (select * from "product" union select * from "retired") pw;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product" union select * from "retired") pw order by pw."name" desc, pw."id" desc limit 11 offset 500;
-- key of count: a5ce5426de04390f
-- key of rows: 29430578dda16b38

-- limited: second page
select count(*) as pw0 from (select * from "product" order by "id" asc limit $1) pw; -- [500]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product" order by "id" asc limit $1) pw order by pw."id" asc limit 11 offset 10; -- [500]
-- key of count: 40708c4ffec6870f
-- key of rows: 3d4a4f9f5c7b1aca

-- limited: deep page
select count(*) as pw0 from (select * from "product" order by "id" asc limit $1) pw; -- [500]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product" order by "id" asc limit $1) pw order by pw."name" desc, pw."id" desc limit 11 offset 500; -- [500]
-- key of count: 40708c4ffec6870f
-- key of rows: 956ffb3eb5b9abb1

-- locked: second page
select count(*) as pw0 from (select * from "product") pw;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw order by pw."id" asc limit 11 offset 10 for update of pw;
-- key of count: 2a45c23c118f57a9

-- locked: deep page
select count(*) as pw0 from (select * from "product") pw;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product") pw order by pw."name" desc, pw."id" desc limit 11 offset 500 for update of pw;
-- key of count: 2a45c23c118f57a9

-- random: second page
select count(*) as pw0 from (select *, random() as draw from "product" offset 0) pw;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select *, random() as draw from "product" offset 0) pw order by pw."id" asc limit 11 offset 10;
-- key of count: b7f97728ff80b02e

-- random: deep page
select count(*) as pw0 from (select *, random() as draw from "product" offset 0) pw;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select *, random() as draw from "product" offset 0) pw order by pw."name" desc, pw."id" desc limit 11 offset 500;
-- key of count: b7f97728ff80b02e

-- clock: second page
select count(*) as pw0 from (select * from "product" where added_at < now() -- so far
) pw;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product" where added_at < now() -- so far
) pw order by pw."id" asc limit 11 offset 10;
-- key of count: 712e745cc8aab63c
-- key of rows: 59f4743484ce3b69

-- clock: deep page
select count(*) as pw0 from (select * from "product" where added_at < now() -- so far
) pw;
select count(*) as pw0 from (select pw."id" as pwk0 from (select * from "product" where added_at < now() -- so far
) pw order by pw."name" desc, pw."id" desc limit 11 offset 500) pwr;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product" where added_at < now() -- so far
) pw order by pw."name" desc, pw."id" desc limit 11 offset 500;
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product" where added_at < now() -- so far
) pw where (pw."id") in (select pw."id" as pwk0 from (select * from "product" where added_at < now() -- so far
) pw order by pw."name" desc, pw."id" desc limit 11 offset 500) order by pw."name" desc, pw."id" desc;
-- key of count: 712e745cc8aab63c
-- key of rows: f13a1870b94818f4

-- unknown: second page
select count(*) as pw0 from (select * from "product" where allowed(id, $1)) pw; -- ["me"]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product" where allowed(id, $1)) pw order by pw."id" asc limit 11 offset 10; -- ["me"]
-- key of count: cc37109bb8380729
-- key of rows: b2248059c773f936

-- unknown: deep page
select count(*) as pw0 from (select * from "product" where allowed(id, $1)) pw; -- ["me"]
select pw.*, cast(pw."price" as text) as pw1, cast(pw."added_at" as text) as pw2, case when jsonb_typeof((cast(pw."details" as jsonb) -> cast('size' as text) -> cast('width' as text))) = 'number' then case when cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) % 1 = 0 and abs(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric)) <= 9007199254740991 then cast(cast((cast(pw."details" as jsonb) -> cast('size' as text) ->> cast('width' as text)) as numeric) as bigint) end end as pw3, cast(pw."tags" as text) as pw4 from (select * from "product" where allowed(id, $1)) pw order by pw."name" desc, pw."id" desc limit 11 offset 500; -- ["me"]
-- key of count: cc37109bb8380729
-- key of rows: d1b8ea8b7823ed0b
