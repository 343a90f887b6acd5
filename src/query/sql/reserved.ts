// Words that an engine does not take as a bare name.

const EVERYWHERE = `all and any as asc between both by case cast check collate column constraint create cross
  current_date current_time current_timestamp current_user default desc distinct else end except false fetch for
  foreign from full grant group having in inner intersect into is join lateral leading left like limit natural not
  null offset on or order outer primary references right select table then to trailing true union unique user using
  values when where window with`;

const BY_DIALECT: Record<string, string> = {
  postgresql: "analyze array do only returning some",
  redshift: "analyze array do only partition percent some tag top",
  mysql:
    "add condition database groups index interval key keys match over partition range rank read row rows schema set update",
  mssql: "add database file function index key over percent plan procedure read schema set top update view",
  snowflake: "current minus of qualify row rows sample set some start update",
  bigquery: "array current groups hash interval new no of over partition qualify range rows set some struct",
  oracle: "access comment date file index level minus number of row rows session set size start uid update view",
};

export function reservedIn(dialect: string): Set<string> {
  return new Set(`${EVERYWHERE} ${BY_DIALECT[dialect] ?? ""}`.trim().split(/\s+/));
}
