undefined-name:
  fails:
    The name of a custom column is misspelt:
      given:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: |
          expressions:
          - [+, { lib/expression-name: Gross }, [field, {}, [Lantern Shop, public, orders, total]], 1]
          breakout:
          - [expression, {}, Gross]
      edit: { file: revenue.yaml, replace: "[expression, {}, Gross]", with: "[expression, {}, Gros]" }
      says: '"Gross"?'
      line: Gros]
    A field names a join that the query lacks:
      edit:
        {
          file: revenue.yaml,
          after: "lib/type: mbql.stage/mbql",
          add: "breakout: [[field, { join-alias: People }, [Lantern Shop, public, orders, total]]]",
        }
      says: no join named "People"
      line: People
  passes:
    A custom column is defined below its use:
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: |
          breakout:
          - [expression, {}, Gross]
          expressions:
          - [+, { lib/expression-name: Gross }, [field, {}, [Lantern Shop, public, orders, total]], 1]
