-- table: second page
select count(*) as pw0 from (select * from [product]) pw;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product]) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only;
-- key of count: 52743c2506bb9b91
-- key of rows: 30796ad8282bebfd

-- table: deep page
select count(*) as pw0 from (select * from [product]) pw;
select count(*) as pw0 from (select pw.[id] as pwk0 from (select * from [product]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwr;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select pw.[id] as pwk0 from (select * from [product]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwk join (select * from [product]) pw on pw.[id] = pwk.pwk0 order by pw.[name] desc, pw.[id] desc;
-- key of count: 52743c2506bb9b91
-- key of rows: c7ccbd9651bbd3cc

-- table: very deep page
select count(*) as pw0 from (select * from [product]) pw;
select count(*) as pw0 from (select pw.[id] as pwk0 from (select * from [product]) pw order by pw.[added_at] asc, pw.[id] asc offset 5000 rows fetch next 11 rows only) pwr;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product]) pw order by pw.[added_at] asc, pw.[id] asc offset 5000 rows fetch next 11 rows only;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select pw.[id] as pwk0 from (select * from [product]) pw order by pw.[added_at] asc, pw.[id] asc offset 5000 rows fetch next 11 rows only) pwk join (select * from [product]) pw on pw.[id] = pwk.pwk0 order by pw.[added_at] asc, pw.[id] asc;
-- key of count: 52743c2506bb9b91
-- key of landmarks-head: 450df9a12b2bd0cb
-- key of rows: 5f2785602f7f070b

-- table: moved NULLs
select count(*) as pw0 from (select * from [product]) pw;
select pw.[id] as pw0, cast(pw.[price] as nvarchar(50)) as pw1 from (select * from [product]) pw order by case when pw.[price] is null then 1 else 0 end, pw.[price] asc, lower(pw.[email]) desc, pw.[id] desc offset 10 rows fetch next 11 rows only;
-- key of count: 52743c2506bb9b91
-- key of rows: a78ef8ef9b320841

-- table: capped count
select count(*) as pw0 from (select 1 as pw0 from (select * from [product]) pw order by (select null) offset 0 rows fetch next 101 rows only) pwr;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product]) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only;
-- key of count: b5bcf7dc7d85cdde
-- key of rows: 30796ad8282bebfd

-- table: comparisons
select count(*) as pw0 from (select * from [product]) pw where (pw.[price] >= cast(@p0 as bigint) and pw.[weight] in (cast(@p1 as float), cast(@p2 as float)) and pw.[added_at] < cast(@p3 as datetime2(6))); -- ["2","0.1","2","2024-03-01 00:00:00.000000"]
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product]) pw where (pw.[price] >= cast(@p0 as bigint) and pw.[weight] in (cast(@p1 as float), cast(@p2 as float)) and pw.[added_at] < cast(@p3 as datetime2(6))) order by pw.[id] asc offset 10 rows fetch next 11 rows only; -- ["2","0.1","2","2024-03-01 00:00:00.000000"]
-- key of count: aaef0ff9db9480b7
-- key of rows: edd097565c46f144

-- table: text
select count(*) as pw0 from (select * from [product]) pw where (cast(pw.[name] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p0 escape '!' or not (cast(pw.[email] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p1 escape '!')); -- ["é%","%5!%%"]
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product]) pw where (cast(pw.[name] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p0 escape '!' or not (cast(pw.[email] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p1 escape '!')) order by pw.[id] asc offset 10 rows fetch next 11 rows only; -- ["é%","%5!%%"]
-- key of count: 1f45e226ed52e623
-- key of rows: 9bc80331d8843966

-- table: json
-- RequestError: Cannot sort by "width". Allowed: id, name, email, price, weight, added_at, maker.id, maker.name, newest.id, newest.name.

-- table: search
select count(*) as pw0 from (select * from [product]) pw where ((cast(pw.[name] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p0 escape '!' or cast(pw.[email] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p1 escape '!') and (cast(pw.[name] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p2 escape '!' or cast(pw.[email] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p3 escape '!')); -- ["%ab%","%ab%","%c d%","%c d%"]
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product]) pw where ((cast(pw.[name] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p0 escape '!' or cast(pw.[email] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p1 escape '!') and (cast(pw.[name] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p2 escape '!' or cast(pw.[email] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p3 escape '!')) order by pw.[id] asc offset 10 rows fetch next 11 rows only; -- ["%ab%","%ab%","%c d%","%c d%"]
-- key of count: ed5924bcd9627963
-- key of rows: 110643a1e6ee1c12

-- table: search beyond ASCII
select count(*) as pw0 from (select * from [product]) pw where (cast(pw.[name] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p0 escape '!' or cast(pw.[email] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p1 escape '!'); -- ["%kü%","%kü%"]
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product]) pw where (cast(pw.[name] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p0 escape '!' or cast(pw.[email] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p1 escape '!') order by pw.[id] asc offset 10 rows fetch next 11 rows only; -- ["%kü%","%kü%"]
-- key of count: 1ebae6e438558d4c
-- key of rows: 0eaa62d5b36da35f

-- table: full text
-- key of rows: f15c741574f27cda
-- ConfigError: fullText: pagewright has no full-text search for this database. Use like: { ignoreAccents: true }.

-- table: full text, common word
-- key of rows: 9341772cfd6d25d0
-- ConfigError: fullText: pagewright has no full-text search for this database. Use like: { ignoreAccents: true }.

-- table: named filter
select count(*) as pw0 from (select * from [product]) pw where (pw.[weight] > @p0); -- [3]
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product]) pw where (pw.[weight] > @p0) order by pw.[id] asc offset 10 rows fetch next 11 rows only; -- [3]
-- key of count: 7584c96eb27f4c85
-- key of rows: f2a75e8ba6cb3f2f

-- table: through relations
select count(*) as pw0 from (select * from [product]) pw where exists (select 1 from (select * from [part] where [sold] = @p0) pw1 where pw1.[product_id] = pw.[id] and cast(pw1.[name] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p1 escape '!'); -- [true,"z%"]
with [recent] as (select * from [part]) select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product]) pw left join (select * from [maker]) pw2 on pw2.[id] = pw.[maker_id] left join (select pw3.*, row_number() over (partition by pw3.[product_id] order by pw3.[name] asc, pw3.[id] asc) as pwrank from (select * from [recent]) pw3) pw3 on pw3.[product_id] = pw.[id] and pw3.pwrank = 1 where exists (select 1 from (select * from [part] where [sold] = @p0) pw1 where pw1.[product_id] = pw.[id] and cast(pw1.[name] as nvarchar(max)) collate Latin1_General_100_CI_AS like @p1 escape '!') order by pw2.[name] asc, pw3.[name] asc, pw.[id] asc offset 10 rows fetch next 11 rows only; -- [true,"z%"]
-- key of count: 708fe943fb2d1ee6
-- key of rows: ed2a58caae2864a4

-- table: includes
select * from (select pw.[id] as pw0, pw.[name] as pw1, convert(nvarchar(max), pw.[product_id], 126) as pw2, row_number() over (partition by pw.[product_id] order by pw.[name] asc, pw.[id] asc) as pwrank from (select * from [part] where [sold] = @p0) pw where pw.[product_id] in (select value from openjson(@p1))) pwr where pwrank between 1 and 3 order by pwrank offset 0 rows fetch next 10001 rows only; -- [true,"[\"7\"]"]
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2, convert(nvarchar(max), pw.[maker_id], 126) as pw3, convert(nvarchar(max), pw.[id], 126) as pw4 from (select * from [product]) pw order by pw.[id] asc offset 0 rows fetch next 11 rows only;
select pw.[id] as pw0, pw.[name] as pw1, convert(nvarchar(max), pw.[id], 126) as pw2 from (select * from [maker]) pw where pw.[id] in (select value from openjson(@p0)) order by (select null) offset 0 rows fetch next 10001 rows only; -- ["[\"7\"]"]
-- key of rows: 1ada1b6a469ea4df
-- key of rows: 2246275d1e218573
-- key of rows: 86d6c16defababd6

-- table: facets
select cast(pwf.pwv as nvarchar(max)) as pw0, count(*) as pw1 from (select left(convert(nvarchar(40), pw.[added_at], 121), 7) as pwv from (select * from [product]) pw where pw.[id] > cast(@p0 as bigint)) pwf group by pwf.pwv order by case when pwf.pwv is null then 1 else 0 end, pwf.pwv asc; -- ["1"]
select cast(sum(pw.[price] * cast(1 as decimal(1, 0))) as nvarchar(50)) as pw0, sum(pw.[weight]) as pw1, count(pw.[weight]) as pw2 from (select * from [product]) pw where pw.[id] > cast(@p0 as bigint); -- ["1"]
select count(case when pw.[price] < cast(@p0 as bigint) then 1 end) as pw0, count(case when pw.[price] < cast(@p1 as bigint) then 1 end) as pw1, count(pw.[price]) as pw2 from (select * from [product]) pw where pw.[id] > cast(@p2 as bigint); -- ["2","10","1"]
select min(pwf.pws) as pw0, count(*) as pw1 from (select lower(pw.[email]) as pwv, pw.[email] as pws from (select * from [product]) pw where pw.[id] > cast(@p0 as bigint)) pwf group by pwf.pwv order by count(*) desc, case when pwf.pwv is null then 1 else 0 end, pwf.pwv asc offset 0 rows fetch next 20 rows only; -- ["1"]
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product]) pw where pw.[id] > cast(@p0 as bigint) order by pw.[id] asc offset 0 rows fetch next 11 rows only; -- ["1"]
select pwf.pwv as pw0, count(*) as pw1 from (select pwv from (select pw1.[name] as pwv, pw.[id] as pwk0 from (select * from [product]) pw join (select * from [part] where [sold] = @p0) pw1 on pw1.[product_id] = pw.[id] where pw.[id] > cast(@p1 as bigint)) pwp group by pwv, pwk0) pwf group by pwf.pwv order by count(*) desc, case when pwf.pwv is null then 1 else 0 end, pwf.pwv asc offset 0 rows fetch next 20 rows only; -- [true,"1"]
-- key of rows: 16060ee3b14fcad2
-- key of rows: 2ee785cf1c940656
-- key of rows: 305da3efc51bc714
-- key of rows: 577cb8272b079c57
-- key of rows: 755979395b45088b
-- key of rows: ac3e6b26d40348e8

-- table: first by cursor
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2, cast(pw.[price] as nvarchar(50)) as pw3, convert(nvarchar(max), pw.[id], 126) as pw4 from (select * from (select pw.[id] as pwk0 from (select * from [product]) pw where pw.[price] is not null order by pw.[price] asc, pw.[id] asc offset 0 rows fetch next 11 rows only) pwr union all select * from (select pw.[id] as pwk0 from (select * from [product]) pw where pw.[price] is null order by pw.[price] asc, pw.[id] asc offset 0 rows fetch next 11 rows only) pwr) pwk join (select * from [product]) pw on pw.[id] = pwk.pwk0 order by case when pw.[price] is null then 1 else 0 end, pw.[price] asc, pw.[id] asc offset 0 rows fetch next 11 rows only;
-- key of rows: 86d6aaaf7eaa73ba

-- table: after a cursor
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2, convert(nvarchar(max), pw.[added_at], 126) as pw3, convert(nvarchar(max), lower(pw.[email]), 126) as pw4, pw.[email] as pw5, convert(nvarchar(max), pw.[id], 126) as pw6 from (select * from (select pw.[id] as pwk0 from (select * from [product]) pw where (pw.[added_at] < cast(@p0 as datetime2(6)) or (pw.[added_at] = cast(@p1 as datetime2(6)) and lower(pw.[email]) > lower(@p2)) or (pw.[added_at] = cast(@p3 as datetime2(6)) and lower(pw.[email]) = lower(@p4) and pw.[id] > cast(@p5 as bigint))) order by pw.[added_at] desc, lower(pw.[email]) asc, pw.[id] asc offset 0 rows fetch next 11 rows only) pwr union all select * from (select pw.[id] as pwk0 from (select * from [product]) pw where pw.[added_at] is null order by pw.[added_at] desc, lower(pw.[email]) asc, pw.[id] asc offset 0 rows fetch next 11 rows only) pwr) pwk join (select * from [product]) pw on pw.[id] = pwk.pwk0 order by pw.[added_at] desc, lower(pw.[email]) asc, pw.[id] asc offset 0 rows fetch next 11 rows only; -- ["2024-03-01 10:00:00.000000","2024-03-01 10:00:00.000000","A@b","2024-03-01 10:00:00.000000","A@b","7"]
-- key of rows: 86cfa27c56a4ee8e

-- table: after a NULL
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2, convert(nvarchar(max), pw.[name], 126) as pw3, pw.[weight] as pw4, convert(nvarchar(max), pw.[id], 126) as pw5 from (select * from (select pw.[id] as pwk0 from (select * from [product]) pw where pw.[name] is not null order by pw.[name] asc, pw.[weight] asc, pw.[id] asc offset 0 rows fetch next 11 rows only) pwr union all select * from (select pw.[id] as pwk0 from (select * from [product]) pw where (pw.[name] is null and (pw.[weight] > cast(@p0 as float) or (pw.[weight] = cast(@p1 as float) and pw.[id] > cast(@p2 as bigint)))) order by pw.[name] asc, pw.[weight] asc, pw.[id] asc offset 0 rows fetch next 11 rows only) pwr) pwk join (select * from [product]) pw on pw.[id] = pwk.pwk0 order by pw.[name] asc, pw.[weight] asc, pw.[id] asc offset 0 rows fetch next 11 rows only; -- ["0.1","0.1","7"]
-- key of rows: 45788f4eb909d8bc

-- condition: second page
select count(*) as pw0 from (select * from [product] where [shop] = @p0 or [shop] is null) pw; -- [7]
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product] where [shop] = @p0 or [shop] is null) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only; -- [7]
-- key of count: 514bc4dae72dacec
-- key of rows: c7128440146c6487

-- condition: deep page
select count(*) as pw0 from (select * from [product] where [shop] = @p0 or [shop] is null) pw; -- [7]
select count(*) as pw0 from (select pw.[id] as pwk0 from (select * from [product] where [shop] = @p0 or [shop] is null) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwr; -- [7]
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product] where [shop] = @p0 or [shop] is null) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only; -- [7]
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select pw.[id] as pwk0 from (select * from [product] where [shop] = @p0 or [shop] is null) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwk join (select * from [product] where [shop] = @p1 or [shop] is null) pw on pw.[id] = pwk.pwk0 order by pw.[name] desc, pw.[id] desc; -- [7,7]
-- key of count: 514bc4dae72dacec
-- key of rows: b1e1ac6ff0e774d7

-- ordered: second page
select count(*) as pw0 from (select * from [product]) pw;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product]) pw order by pw.[name] desc, pw.[sold] desc, pw.[id] desc offset 10 rows fetch next 11 rows only;
-- key of count: 52743c2506bb9b91
-- key of rows: 24eddd43f86d30af

-- ordered: deep page
select count(*) as pw0 from (select * from [product]) pw;
select count(*) as pw0 from (select pw.[id] as pwk0 from (select * from [product]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwr;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select pw.[id] as pwk0 from (select * from [product]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwk join (select * from [product]) pw on pw.[id] = pwk.pwk0 order by pw.[name] desc, pw.[id] desc;
-- key of count: 52743c2506bb9b91
-- key of rows: c7ccbd9651bbd3cc

-- join: second page
select count(*) as pw0 from (select 1 as pw0 from [product] inner join [shop] on [shop].[id] = [product].[shop]) pw;
select count(*) as pw0 from (select pw.[id] as pwk0 from (select [product].*, [shop].[city] from [product] inner join [shop] on [shop].[id] = [product].[shop]) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only) pwr;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select [product].*, [shop].[city] from [product] inner join [shop] on [shop].[id] = [product].[shop]) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select pw.[id] as pwk0 from (select [product].*, [shop].[city] from [product] inner join [shop] on [shop].[id] = [product].[shop]) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only) pwk join (select [product].*, [shop].[city] from [product] inner join [shop] on [shop].[id] = [product].[shop]) pw on pw.[id] = pwk.pwk0 order by pw.[id] asc;
-- key of count: fc5247a0cdb2b81b
-- key of rows: 998c466b69e55f4b

-- join: deep page
select count(*) as pw0 from (select 1 as pw0 from [product] inner join [shop] on [shop].[id] = [product].[shop]) pw;
select count(*) as pw0 from (select pw.[id] as pwk0 from (select [product].*, [shop].[city] from [product] inner join [shop] on [shop].[id] = [product].[shop]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwr;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select [product].*, [shop].[city] from [product] inner join [shop] on [shop].[id] = [product].[shop]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select pw.[id] as pwk0 from (select [product].*, [shop].[city] from [product] inner join [shop] on [shop].[id] = [product].[shop]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwk join (select [product].*, [shop].[city] from [product] inner join [shop] on [shop].[id] = [product].[shop]) pw on pw.[id] = pwk.pwk0 order by pw.[name] desc, pw.[id] desc;
-- key of count: fc5247a0cdb2b81b
-- key of rows: 87597a9e4c17853e

-- subquery: second page
select count(*) as pw0 from (select 1 as pw0 from [product]) pw;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select [product].*, (select count(*) from [sale] where sale.id = product.id) as [n] from [product]) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only;
-- key of count: db03d1d3f8ac0891
-- key of rows: c3e5a00d0b1d7db8

-- subquery: deep page
select count(*) as pw0 from (select 1 as pw0 from [product]) pw;
select count(*) as pw0 from (select pw.[id] as pwk0 from (select [product].* from [product]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwr;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select [product].*, (select count(*) from [sale] where sale.id = product.id) as [n] from [product]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select pw.[id] as pwk0 from (select [product].* from [product]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwk join (select [product].*, (select count(*) from [sale] where sale.id = product.id) as [n] from [product]) pw on pw.[id] = pwk.pwk0 order by pw.[name] desc, pw.[id] desc;
-- key of count: db03d1d3f8ac0891
-- key of rows: 9157d9a3d7934958

-- raw subquery: second page
select count(*) as pw0 from (select 1 as pw0 from [product]) pw;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select *, coalesce((select max(at) from sale), 0) as latest from [product]) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only;
-- key of count: b87ea415ea2532d2
-- key of rows: f4bf9e335a801a18

-- raw subquery: deep page
select count(*) as pw0 from (select 1 as pw0 from [product]) pw;
select count(*) as pw0 from (select pw.[id] as pwk0 from (select * from [product]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwr;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select *, coalesce((select max(at) from sale), 0) as latest from [product]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select pw.[id] as pwk0 from (select * from [product]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwk join (select *, coalesce((select max(at) from sale), 0) as latest from [product]) pw on pw.[id] = pwk.pwk0 order by pw.[name] desc, pw.[id] desc;
-- key of count: b87ea415ea2532d2
-- key of rows: 3dcb3647a42686d3

-- cte: second page
with [cheap] as (select * from [product] where [price] < @p0) select count(*) as pw0 from (select * from [cheap]) pw; -- [5]
with [cheap] as (select * from [product] where [price] < @p0) select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [cheap]) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only; -- [5]
-- key of count: 12b1c1a7ac369f40
-- key of rows: 7b3b5bcef9946346

-- cte: deep page
with [cheap] as (select * from [product] where [price] < @p0) select count(*) as pw0 from (select * from [cheap]) pw; -- [5]
with [cheap] as (select * from [product] where [price] < @p0) select count(*) as pw0 from (select pw.[id] as pwk0 from (select * from [cheap]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwr; -- [5]
with [cheap] as (select * from [product] where [price] < @p0) select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select pw.[id] as pwk0 from (select * from [cheap]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwk join (select * from [cheap]) pw on pw.[id] = pwk.pwk0 order by pw.[name] desc, pw.[id] desc; -- [5]
-- key of count: 12b1c1a7ac369f40
-- key of rows: 627ef9a14983b75b

-- grouped: second page
select count(*) as pw0 from (select [id], sum([price]) as [price] from [product] group by [id]) pw;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select [id], sum([price]) as [price] from [product] group by [id]) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only;
-- key of count: 66a404dd4f5cc4bc
-- key of rows: 58d3589790dfcf48

-- grouped: deep page
select count(*) as pw0 from (select [id], sum([price]) as [price] from [product] group by [id]) pw;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select [id], sum([price]) as [price] from [product] group by [id]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only;
-- key of count: 66a404dd4f5cc4bc
-- key of rows: 28f382acec3743c8

-- union: second page
select count(*) as pw0 from (select * from [product] union select * from [retired]) pw;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product] union select * from [retired]) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only;
-- key of count: 273bf74131402a3f
-- key of rows: bd6ef3089cfe8e06

-- union: deep page
select count(*) as pw0 from (select * from [product] union select * from [retired]) pw;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product] union select * from [retired]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only;
-- key of count: 273bf74131402a3f
-- key of rows: 66a4b341e2245f31

-- limited: second page
select count(*) as pw0 from (select top (@p0) * from [product] order by [id] asc) pw; -- [500]
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select top (@p0) * from [product] order by [id] asc) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only; -- [500]
-- key of count: 39230c63e2883c68
-- key of rows: 1f13ab0e608b880b

-- limited: deep page
select count(*) as pw0 from (select top (@p0) * from [product] order by [id] asc) pw; -- [500]
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select top (@p0) * from [product] order by [id] asc) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only; -- [500]
-- key of count: 39230c63e2883c68
-- key of rows: e68e26e83ac3f9b0

-- locked: second page
select count(*) as pw0 from (select * from [product]) pw;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product] with (UPDLOCK)) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only;
-- key of count: 814d7da8c8ab9aef

-- locked: deep page
select count(*) as pw0 from (select * from [product]) pw;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product] with (UPDLOCK)) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only;
-- key of count: 814d7da8c8ab9aef

-- random: second page
select count(*) as pw0 from (select *, random() as draw from [product]) pw;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select *, random() as draw from [product]) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only;
-- key of count: 20b42b512ce74288

-- random: deep page
select count(*) as pw0 from (select *, random() as draw from [product]) pw;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select *, random() as draw from [product]) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only;
-- key of count: 20b42b512ce74288

-- clock: second page
select count(*) as pw0 from (select * from [product] where added_at < now() -- so far
) pw
;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product] where added_at < now() -- so far
) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only
;
-- key of count: b97c6e1c1c67c563
-- key of rows: 88050dca4fd99d80

-- clock: deep page
select count(*) as pw0 from (select * from [product] where added_at < now() -- so far
) pw
;
select count(*) as pw0 from (select pw.[id] as pwk0 from (select * from [product] where added_at < now() -- so far
) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwr
;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product] where added_at < now() -- so far
) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only
;
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select pw.[id] as pwk0 from (select * from [product] where added_at < now() -- so far
) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only) pwk join (select * from [product] where added_at < now() -- so far
) pw on pw.[id] = pwk.pwk0 order by pw.[name] desc, pw.[id] desc
;
-- key of count: b97c6e1c1c67c563
-- key of rows: 8321e717c04749b9

-- unknown: second page
select count(*) as pw0 from (select * from [product] where allowed(id, @p0)) pw; -- ["me"]
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product] where allowed(id, @p0)) pw order by pw.[id] asc offset 10 rows fetch next 11 rows only; -- ["me"]
-- key of count: 8a02510f58fd7c1e
-- key of rows: 65cde8370f871ca7

-- unknown: deep page
select count(*) as pw0 from (select * from [product] where allowed(id, @p0)) pw; -- ["me"]
select pw.*, cast(pw.[price] as nvarchar(50)) as pw1, convert(nvarchar(40), pw.[added_at], 121) as pw2 from (select * from [product] where allowed(id, @p0)) pw order by pw.[name] desc, pw.[id] desc offset 500 rows fetch next 11 rows only; -- ["me"]
-- key of count: 8a02510f58fd7c1e
-- key of rows: fd4e803e18c9b89f
