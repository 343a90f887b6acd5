reference-cycle:
  fails:
    A collection is inside its own child:
      edit: { file: sales.yaml, add: "parent_id: RrKoNiDkTtOUdkcndspXA" }
      says: inside itself
      line: parent_id
    Two cards are built on each other:
      edit:
        file: valid_orders.yaml
        replace: |
          source-table:
          - Lantern Shop
          - public
          - orders
        with: "source-card: RAJMdBJog5SizUqb1HVD6"
      says: built on itself
      line: source-card
  passes:
    A dashboard links to itself:
      edit:
        - { file: shop_overview.yaml, replace: "linkType: question", with: "linkType: dashboard" }
        - { file: shop_overview.yaml, replace: RAJMdBJog5SizUqb1HVD6, with: MiylIHPuEjgpGmEcmML2M }
