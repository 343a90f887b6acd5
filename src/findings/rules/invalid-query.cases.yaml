invalid-query:
  fails:
    An operator is misspelt:
      edit: { file: revenue.yaml, replace: "- - sum", with: "- - summ" }
      says: '"sum"?'
      line: summ
    An argument is missing:
      edit:
        {
          file: revenue.yaml,
          after: "lib/type: mbql.stage/mbql",
          add: "filters: [[between, {}, [field, {}, [Lantern Shop, public, orders, total]], 1]]",
        }
      says: 3 arguments, not 2
      line: between
    A clause has no options:
      edit: { file: orders_by_category.yaml, replace: "- - count\n  - {}", with: "- - count" }
      says: Add {}
      line: count
    A unit of time is misspelt:
      edit: { file: revenue_by_month.yaml, replace: "unit: month", with: "unit: months" }
      says: '"month"?'
      line: field
    A nested query in legacy MBQL lacks an argument:
      edit:
        file: content/collections/legacy.yaml
        create: |
          name: Legacy
          entity_id: aNewEntityId000000001
          creator_id: analytics@example.com
          display: table
          visualization_settings: {}
          dataset_query:
            database: Lantern Shop
            type: query
            query:
              source-query:
                source-table: [Lantern Shop, public, orders]
                filter: [not]
          serdes/meta: [{ id: aNewEntityId000000001, model: Card }]
      says: 1 argument
      line: "filter: [not]"
    The query has no source:
      edit: { file: revenue.yaml, replace: source-table, with: source-tabel }
      says: '"source-tabel"'
      line: aggregation
    A field filter names a table in place of a field:
      edit:
        - { file: shop_overview.yaml, replace: "- variable", with: "- dimension" }
        - { file: top_customers.yaml, replace: "[[AND c.country = {{country}}]]", with: "AND {{country}}" }
        - file: top_customers.yaml
          replace: "type: text"
          with: "type: dimension\nwidget-type: id\ndimension: [field, [a, b, c], null]"
      says: A field is named
      line: "dimension: [field"
    The default of a case has a misspelt operator:
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: |
          filters:
          - - case
            - default: [nto, {}, [field, {}, [Lantern Shop, public, orders, total]]]
            - [[[">", {}, [field, {}, [Lantern Shop, public, orders, total]], 1], true]]
      says: '"nto"'
      line: nto
    A filter compares a summary:
      edit:
        {
          file: revenue.yaml,
          after: "lib/type: mbql.stage/mbql",
          add: 'filters: [[">", {}, [sum, {}, [field, {}, [Lantern Shop, public, orders, total]]], 100]]',
        }
      says: cannot use the summary "sum"
      line: filters
      category: broken
  passes:
    An operator takes any number of values:
      edit:
        {
          file: revenue.yaml,
          after: "lib/type: mbql.stage/mbql",
          add: "filters: [['=', {}, [field, {}, [Lantern Shop, public, orders, total]], 1, 2, 3]]",
        }
    A unit of time has several words:
      edit: { file: revenue_by_month.yaml, replace: "unit: month", with: "unit: month-of-year" }
    A summary has a condition:
      edit:
        {
          file: orders_by_category.yaml,
          after: "- - count\n  - {}",
          add: '- [count-where, {}, [">", {}, [field, {}, [Lantern Shop, public, orders, total]], 100]]',
        }
