deleted-reference:
  fails:
    The source table is a list of nulls:
      edit:
        file: revenue.yaml
        replace: |
          source-table:
          - Lantern Shop
          - public
          - orders
        with: "source-table: [null, null, null]"
      says: deleted before the export
      line: source-table
    A field is null:
      edit: { file: revenue.yaml, after: "lib/type: mbql.stage/mbql", add: "breakout: [[field, {}, null]]" }
      says: deleted before the export
      line: breakout
    A query uses an inactive field:
      metadata: false
      given: &category
        file: content/databases/lantern_shop/schemas/public/tables/products/fields/category.yaml
        create: |
          name: category
          active: true
          table_id: [Lantern Shop, public, products]
          base_type: type/Text
          database_type: varchar
          serdes/meta:
          - { id: Lantern Shop, model: Database }
          - { id: public, model: Schema }
          - { id: products, model: Table }
          - { id: category, model: Field }
      edit: &deactivate { file: fields/category.yaml, replace: "active: true", with: "active: false" }
      in: orders_by_category.yaml
      says: is inactive
      line: Lantern Shop
    A field becomes inactive, though the metadata still has it:
      since: true
      given: *category
      edit: *deactivate
      in: orders_by_category.yaml
      says: is inactive
      line: Lantern Shop
  passes:
    A field was inactive in the export, and the metadata has it:
      given: *category
      edit: *deactivate
    A table has no schema:
      edit:
        file: content/collections/views.yaml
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
