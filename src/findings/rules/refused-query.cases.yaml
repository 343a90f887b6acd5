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
  passes:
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
