// The SQL functions whose behaviour is known. Any other may give a new value on each call, or several rows.
const words = (text: string) => new Set(text.trim().split(/\s+/))

/** Keywords and types that may stand before a bracket without being a call. */
export const NOT_CALLS = words(`
  select from join lateral on using where and or not xor in exists any some all as by case when then else between like
  ilike is having distinct union intersect except over filter values row array materialized index key group limit offset
  interval against div mod regexp glob decimal numeric char varchar nvarchar binary datetime2 timestamptz`)

/** Their value follows from their arguments, row by row. */
export const SCALARS = words(`
  abs ceil ceiling floor round trunc truncate sign sqrt power pow exp ln log log10 pi sin cos tan asin acos atan atan2
  radians degrees least greatest coalesce nullif ifnull isnull if iif cast convert typeof concat concat_ws lower upper
  lcase ucase initcap length len char_length character_length octet_length left right substr substring substring_index
  trim ltrim rtrim btrim lpad rpad replace reverse repeat instr locate position strpos split_part translate format printf
  hex unhex md5 encode decode field find_in_set regexp_replace unaccent similarity match to_tsvector to_tsquery
  plainto_tsquery websearch_to_tsquery ts_rank extract date_part date_trunc date_format date_add date_sub dateadd datediff
  timestampadd timestampdiff to_char to_date to_timestamp from_unixtime year month day hour minute second
  json_extract json_unquote json_value json_query json_contains json_length json_type json_valid json_object json_array
  json_array_length jsonb_array_length json_build_object jsonb_build_object json_extract_path json_extract_path_text
  jsonb_extract_path jsonb_extract_path_text jsonb_typeof to_json to_jsonb row_to_json array_length array_position
  array_to_string string_to_array cardinality`)

/** Their value follows from many rows. */
export const AGGREGATES = words(`
  count sum total min max avg bool_and bool_or every group_concat string_agg array_agg json_agg jsonb_agg json_arrayagg
  json_objectagg json_object_agg jsonb_object_agg json_group_array json_group_object row_number rank dense_rank ntile
  lag lead first_value last_value`)

/** They may read the clock or the connection's settings, which hold still only for one statement. */
export const AMBIENT = words(`
  now curdate curtime utc_date utc_timestamp unix_timestamp getdate getutcdate age date time timestamp datetime julianday
  strftime unixepoch current_timestamp current_setting`)

/** Each call gives a new value. */
export const VOLATILE = words(`
  rand random randomblob uuid uuid_short sys_guid newid gen_random_uuid uuid_generate_v4 nextval clock_timestamp
  timeofday sysdate rownum`)
