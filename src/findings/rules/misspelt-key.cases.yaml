misspelt-key:
  fails:
    A key of a query is misspelt:
      edit: { file: large_orders.yaml, replace: "filters:", with: "filtres:" }
      says: '"filters"?'
      line: filtres
    A key of a card is misspelt:
      edit: { file: large_orders.yaml, replace: "collection_id:", with: "colection_id:" }
      says: '"collection_id"?'
      line: colection_id
    The card is archived, so nobody runs it:
      edit: { file: large_orders.yaml, replace: "filters:", with: "filtres:" }
      given:
        - { file: large_orders.yaml, add: "archived: true" }
        - { file: shop_overview.yaml, replace: RAJMdBJog5SizUqb1HVD6, with: udrt2Ab903AuPd3TvnxfK }
      category: advice
      says: '"filters"?'
      line: filtres
  passes:
    A key is unknown, and close to none:
      edit: { file: large_orders.yaml, add: "added_by_a_later_release: true" }
    A real key is close to another:
      edit: { file: large_orders.yaml, add: "archived_at: null" }
