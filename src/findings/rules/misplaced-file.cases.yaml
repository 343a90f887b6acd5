misplaced-file:
  fails:
    A table's file has another name than the table:
      tree: metadata
      edit: { file: orders.yaml, moveTo: databases/Lantern Shop/schemas/public/tables/sales.yaml }
      says: belongs at Lantern Shop/schemas/public/tables/orders.yaml
      line: 1
  passes:
    The table and its file are renamed together:
      tree: metadata
      edit:
        - { file: refunds.yaml, replace: "name: refunds", with: "name: returns" }
        - { file: refunds.yaml, moveTo: databases/Lantern Shop/schemas/finance/tables/returns.yaml }
    A file of content is moved:
      edit: { file: revenue.yaml, moveTo: content/collections/anywhere.yaml }
