mixed-databases:
  fails:
    A query runs on another database than its table is on:
      edit: { file: revenue_by_month.yaml, replace: "database: Lantern Shop", with: "database: Lantern Events" }
      says: is on Lantern Shop
      line: mjxdkr4I8ZVogL98XcsCg
  passes:
    A click leads to a question on another database:
      edit:
        - file: content/collections/views.yaml
          create: |
            name: Views
            entity_id: aNewEntityId000000001
            creator_id: analytics@example.com
            display: table
            visualization_settings: {}
            dataset_query:
              database: Lantern Events
              type: query
              query: { source-table: [Lantern Events, null, page_views] }
            serdes/meta: [{ id: aNewEntityId000000001, model: Card }]
        - file: revenue_by_month.yaml
          after: "column_settings: null"
          add: "click_behavior: { type: link, linkType: question, targetId: aNewEntityId000000001 }"
