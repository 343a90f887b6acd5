refused-query:
  fails:
    An "and" has one condition:
      edit:
        {
          file: revenue.yaml,
          after: "lib/type: mbql.stage/mbql",
          add: "filters: [[and, {}, ['>', {}, [field, {}, [Lantern Shop, public, orders, total]], 1]]]",
        }
      says: two arguments
      line: filters
    A stage has a key of legacy MBQL:
      edit:
        {
          file: revenue.yaml,
          after: "lib/type: mbql.stage/mbql",
          add: "filter: ['>', {}, [field, {}, [Lantern Shop, public, orders, total]], 1]",
        }
      says: legacy
      line: "filter:"
    A list of clauses is empty:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "filters: []"
      says: "empty list"
      line: "filters"
    A difference is in milliseconds:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "expressions: [[datetime-diff, {lib/expression-name: it}, [field, {}, [Lantern Shop, public, orders, ordered_at]], [field, {}, [Lantern Shop, public, orders, ordered_at]], millisecond]]"
      says: 'not "millisecond"'
      line: "expressions"
    A length of time is extracted:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "expressions: [[temporal-extract, {lib/expression-name: it}, [field, {}, [Lantern Shop, public, orders, ordered_at]], month]]"
      says: "month-of-year"
      line: "expressions"
    A week has an unknown mode:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "expressions: [[get-week, {lib/expression-name: it}, [field, {}, [Lantern Shop, public, orders, ordered_at]], monday]]"
      says: "iso, us, instance"
      line: "expressions"
    A time zone does not exist:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "expressions: [[convert-timezone, {lib/expression-name: it}, [field, {}, [Lantern Shop, public, orders, ordered_at]], Europe/Lantern]]"
      says: "time zone"
      line: "expressions"
    A datetime has an unknown mode:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "expressions: [[datetime, {lib/expression-name: it, mode: unix}, '2026']]"
      says: "unix-seconds"
      line: "expressions"
    A case has no branch:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "expressions: [[case, {lib/expression-name: it}, []]]"
      says: "needs a branch"
      line: "expressions"
    An interval has the default unit:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "filters: [[time-interval, {}, [field, {}, [Lantern Shop, public, orders, ordered_at]], -1, default]]"
      says: 'not "default"'
      line: "filters"
    A column is grouped by a unit that can only be extracted:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "breakout: [[field, {temporal-unit: week-of-year-iso}, [Lantern Shop, public, orders, ordered_at]]]"
      says: "temporal-unit"
      line: "breakout"
    Bins have no number:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "breakout: [[field, {binning: {strategy: num-bins}}, [Lantern Shop, public, orders, total]]]"
      says: "num-bins above 0"
      line: "breakout"
    Two clauses have one uuid:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "filters: [[not-null, {lib/uuid: a}, [field, {lib/uuid: a}, [Lantern Shop, public, orders, total]]]]"
      says: "lib/uuid a"
      line: "filters"
    A page has no size:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "page: {page: 1}"
      says: "page and items"
      line: "page"
    A query with stages has a legacy type:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql/query"
          add: "type: query"
      says: "no type"
      line: "type: query"
    A tag has a blank title:
      edit:
        - file: top_customers.yaml
          replace: "display-name: Country"
          with: "display-name: ''"
      says: "display-name"
      line: "display-name"
    A text variable has a field:
      edit:
        - file: top_customers.yaml
          after: "type: text"
          add: "dimension: [field, {}, [Lantern Shop, public, customers, country]]"
      says: "has no dimension"
      line: "dimension"
    A join's condition is an "and" of one:
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: |
          joins:
          - alias: C
            stages: [{source-table: [Lantern Shop, public, customers]}]
            conditions: [[and, {}, ["=", {}, [field, {}, [Lantern Shop, public, orders, customer_id]], [field, {join-alias: C}, [Lantern Shop, public, customers, id]]]]]
      says: needs two arguments
      line: conditions
  passes:
    A join's condition uses a custom column of the stage around it:
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: |
          expressions: [[abs, {lib/expression-name: it}, [field, {}, [Lantern Shop, public, orders, customer_id]]]]
          joins:
          - alias: C
            stages: [{source-table: [Lantern Shop, public, customers]}]
            conditions: [["=", {}, [expression, {}, it], [field, {join-alias: C}, [Lantern Shop, public, customers, id]]]]
    An "and" has two conditions:
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: |
          filters:
          - - and
            - {}
            - ['>', {}, [field, {}, [Lantern Shop, public, orders, total]], 1]
            - ['<', {}, [field, {}, [Lantern Shop, public, orders, total]], 9]
    A difference is in seconds:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "expressions: [[datetime-diff, {lib/expression-name: it}, [field, {}, [Lantern Shop, public, orders, ordered_at]], [field, {}, [Lantern Shop, public, orders, ordered_at]], second]]"
    A month of the year is extracted:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "expressions: [[temporal-extract, {lib/expression-name: it}, [field, {}, [Lantern Shop, public, orders, ordered_at]], month-of-year]]"
    Time zones are a name and an offset:
      edit:
        - file: revenue.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "expressions: [[convert-timezone, {lib/expression-name: it}, [field, {}, [Lantern Shop, public, orders, ordered_at]], Asia/Kolkata, '+02:00']]"
