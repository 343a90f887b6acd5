// Words that an engine does not take as a bare name.

const EVERYWHERE = `all and any as asc between both by case cast check collate column constraint create cross
  current_date current_time current_timestamp current_user default desc distinct else end except false fetch for
  foreign from full grant group having in inner intersect into is join lateral leading left like limit natural not
  null offset on or order outer primary references right select table then to trailing true union unique user using
  values when where window with`;

const POSTGRES = `analyse analyze array asymmetric authorization binary collation concurrently current_catalog
  current_role current_schema deferrable do freeze ilike initially isnull localtime localtimestamp notnull only
  overlaps placing returning session_user similar some symmetric system_user tablesample variadic verbose`;

const BY_FAMILY: Record<string, string> = {
  postgresql: POSTGRES,
  vertica: `${POSTGRES} correlation encoded interval ksafe match minus new old over partition pinned projection
    schema segmented sysdate time timeseries timestamp unbounded within`,
  redshift: `${POSTGRES} aes128 aes256 allowoverwrite az64 backup blanksasnull bytedict bzip2 credentials defrag
    deflate delta delta32k disable emptyasnull enable encode encrypt encryption explicit gzip identity ignore interval
    language lun luns lzo lzop minus mostly16 mostly32 mostly8 new nulls off offline oid old open parallel partition
    percent permissions pivot raw readratio recover rejectlog resort respect restore snapshot sysdate system tag tdes
    timestamp top truncatecolumns unnest unpivot wallet without`,
  mysql: `accessible add alter analyze asensitive before bigint binary blob call cascade change char character
    condition continue convert cube cume_dist cursor database databases day_hour day_microsecond day_minute day_second
    dec decimal declare delayed delete dense_rank describe deterministic distinctrow div double drop dual each elseif
    empty enclosed escaped exists exit explain first_value float float4 float8 force fulltext function generated get
    grouping groups high_priority hour_microsecond hour_minute hour_second if ignore index infile inout insensitive
    insert int int1 int2 int3 int4 int8 integer interval iterate json_table key keys kill lag last_value lead leave
    linear lines load localtime localtimestamp lock long longblob longtext loop low_priority manual match maxvalue
    mediumblob mediumint mediumtext middleint minute_microsecond minute_second mod modifies nth_value ntile numeric of
    optimize option optionally out outfile over parallel partition percent_rank precision procedure purge qualify
    range rank read read_write reads real recursive regexp release rename repeat replace require resignal restrict
    return returning revoke rlike row row_number rows schema schemas second_microsecond sensitive separator set show
    signal smallint spatial specific sql sqlexception sqlstate sqlwarning ssl starting stored straight_join system
    tablesample terminated tinyblob tinyint tinytext trigger undo unlock unsigned update usage use utc_date utc_time
    utc_timestamp varbinary varchar varcharacter varying virtual while write xor year_month zerofill`,
  mssql: `add alter authorization backup begin break browse bulk cascade checkpoint close clustered coalesce commit
    compute contains containstable continue convert current cursor database dbcc deallocate declare delete deny disk
    distributed double drop dump errlvl escape exec execute exists exit external file fillfactor freetext
    freetexttable function goto holdlock identity identity_insert identitycol if index insert key kill lineno load
    merge national nocheck nonclustered nullif of off offsets open opendatasource openquery openrowset openxml option
    over percent pivot plan precision print proc procedure public raiserror read readtext reconfigure replication
    restore restrict return revert revoke rollback rowcount rowguidcol rule save schema session_user set setuser
    shutdown some statistics system_user tablesample textsize top tran transaction trigger truncate try_convert
    tsequal unpivot update updatetext use varying view waitfor while writetext`,
  sqlite: `add alter autoincrement commit deferrable delete drop escape exists index insert isnull nothing notnull
    raise returning set transaction update`,
  h2: `array asymmetric authorization current_catalog current_path current_role current_schema day exists groups hour
    if ilike interval key localtime localtimestamp minus minute month over partition qualify range regexp row rownum
    rows second session_user set some symmetric sysdate system_user systime systimestamp today top uescape unknown
    value year _rowid_`,
  snowflake: `account alter asof connect connection current database delete drop exists following gscluster ilike
    increment insert issue level localtime localtimestamp match_condition minus of organization qualify regexp revoke
    rlike row rows sample schema set some start tablesample trigger try_cast update view whenever`,
  bigquery: `array assert_rows_modified at contains cube current current_datetime define enum escape exclude exists
    extract following grouping groups hash if ignore interval lookup merge new no nulls of over partition preceding
    proto qualify range recursive respect rollup rows set some struct tablesample treat unbounded unnest within`,
  oracle: `access add alter audit char cluster comment compress connect current date decimal delete drop exclusive
    exists file float identified immediate increment index initial insert integer level lock long maxextents minus
    mlslabel mode modify noaudit nocompress nowait number of offline online option pctfree prior privileges public raw
    rename resource revoke row rowid rownum rows session set share size smallint start successful synonym sysdate
    systimestamp trigger uid update validate varchar varchar2 view whenever`,
  trino: `alter cube current_catalog current_path current_role current_schema deallocate delete describe drop escape
    execute exists extract grouping insert json_array json_exists json_object json_query json_table json_value listagg
    localtime localtimestamp normalize prepare recursive rollup skip trim uescape unnest`,
  spark: "anti authorization escape filter minus only overlaps semi session_user some time unknown",
  clickhouse: "anti array asof final format global ilike inf interval nan prewhere sample semi settings top",
  duckdb: `${POSTGRES} anti asof describe glob pivot positional qualify semi show summarize unpivot`,
};

/** For an engine that is not known, the words of every engine. */
export function reservedIn(...families: string[]): Set<string> {
  const lists = families.flatMap((family) => (family === "unknown" ? Object.values(BY_FAMILY) : BY_FAMILY[family]));
  return new Set([EVERYWHERE, ...lists].join(" ").trim().split(/\s+/));
}
