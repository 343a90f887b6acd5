incomplete-entity:
  fails:
    A card has no creator:
      edit: &noCreator { file: revenue.yaml, replace: "creator_id: analytics@example.com", with: "" }
      says: has no creator_id
      line: 1
    A table does not say whether it is active:
      edit: &noActive
        file: content/databases/lantern_shop/schemas/public/tables/returns/returns.yaml
        create: |
          name: returns
          db_id: Lantern Shop
          schema: public
          serdes/meta: [{ id: Lantern Shop, model: Database }, { id: public, model: Schema }, { id: returns, model: Table }]
      says: has no active
      line: 1
      tiedTo: path
  passes:
    A table is inactive:
      edit:
        - *noActive
        - { file: returns.yaml, add: "active: false" }
    The target has the card already:
      against: true
      edit: *noCreator

incomplete-new-entity:
  fails:
    A dashboard that the target lacks has no creator:
      against: true
      edit:
        file: content/collections/stock.yaml
        create: |
          name: Stock
          entity_id: aNewEntityId000000001
          creator_id: null
          serdes/meta: [{ id: aNewEntityId000000001, model: Dashboard }]
      says: the target would have to create it
      line: 1
  passes:
    A new collection has no creator, and needs none:
      against: true
      edit:
        file: content/collections/stock.yaml
        create: |
          name: Stock
          entity_id: aNewEntityId000000001
          serdes/meta: [{ id: aNewEntityId000000001, model: Collection }]
