missing-reference:
  fails:
    The id of a source card is mistyped:
      edit: { file: large_orders.yaml, replace: udrt2Ab903AuPd3TvnxfK, with: drt2Ab903AuPd3TvnxfKx }
      says: '"Valid orders"?'
      line: source-card
    A collection is removed:
      edit: { file: sales.yaml, remove: true }
      in: definitions.yaml
      says: 6 other files
      line: parent_id
    A snippet is removed:
      edit: { file: paid.yaml, remove: true }
      in: top_customers.yaml
      says: no snippet
      line: snippet-id
    A document embeds a card that is not there:
      edit: { file: quarterly_review.yaml, replace: kd2ZlUkt1u6g2gLL0JO1N, with: nobodyHasThisEntityId }
      says: nobodyHasThisEntityId
      line: nobodyHasThisEntityId
    A click leads to a card that is not there:
      edit: { file: shop_overview.yaml, replace: RAJMdBJog5SizUqb1HVD6, with: nobodyHasThisEntityId }
      says: nobodyHasThisEntityId
      line: targetId
    A field is misspelt in the key of a setting:
      edit: { file: large_orders.yaml, replace: '"total"]', with: '"totl"]' }
      category: broken
      says: '"total"?'
      line: totl
    A name has a no-break space:
      edit: { file: revenue.yaml, replace: Lantern Shop, with: "Lantern\u00a0Shop", everywhere: true }
      says: looks the same
      line: "Lantern\u00a0Shop"
    A table is misspelt:
      edit: { file: revenue.yaml, replace: "- orders", with: "- order", everywhere: true }
      category: broken
      says: '"orders"?'
      line: Lantern Shop
    A database does not exist:
      edit: { file: revenue.yaml, replace: Lantern Shop, with: Elsewhere, everywhere: true }
      says: Lantern Events, Lantern Shop
      line: Elsewhere
    A field filter names a database that does not exist:
      edit:
        - { file: shop_overview.yaml, replace: "- variable", with: "- dimension" }
        - { file: top_customers.yaml, replace: "[[AND c.country = {{country}}]]", with: "AND {{country}}" }
        - file: top_customers.yaml
          replace: "type: text"
          with: "type: dimension\nwidget-type: string/=\nalias: c.country\ndimension: [field, {}, [Elsewhere, public, customers, country]]"
      says: Lantern Events, Lantern Shop
      line: Elsewhere
    Cached result columns name a database that does not exist:
      edit: { file: valid_orders.yaml, add: "result_metadata: [{ id: [Elsewhere, public, orders, total] }]" }
      says: In the cached result columns
      line: result_metadata
    A column that a segment uses is renamed in the warehouse:
      since: true
      given: { file: paid.yaml, replace: "o.status IN (2, 3)", with: o.total > 0 }
      edit: { file: orders.yaml, replace: "name: status", with: "name: state" }
      in: not_cancelled.yaml
      category: broken
      says: orders.status does not exist
      line: Lantern Shop
    The transform that wrote a table writes another now:
      since: true
      metadata: false
      given:
        file: content/collections/load.yaml
        create: |
          name: Load
          entity_id: aNewEntityId000000001
          creator_id: analytics@example.com
          source:
            type: query
            query: { database: Lantern Shop, type: query, query: { source-table: [Lantern Shop, finance, refunds] } }
          target: { database: Lantern Shop, schema: public, name: products }
          serdes/meta: [{ id: aNewEntityId000000001, model: Transform }]
      edit: { file: load.yaml, replace: "name: products", with: "name: goods" }
      in: orders_by_category.yaml
      category: broken
      says: products, which no transform writes any more
      line: Lantern Shop
    A foreign key of an exported field leads nowhere, which breaks no query:
      given: &shop
        - file: content/databases/lantern_shop/lantern_shop.yaml
          create: |
            name: Lantern Shop
            engine: postgres
            serdes/meta: [{ id: Lantern Shop, model: Database }]
        - file: content/databases/lantern_shop/schemas/public/tables/orders/orders.yaml
          create: |
            name: orders
            active: true
            db_id: Lantern Shop
            schema: public
            serdes/meta:
            - { id: Lantern Shop, model: Database }
            - { id: public, model: Schema }
            - { id: orders, model: Table }
        - file: content/databases/lantern_shop/schemas/public/tables/orders/fields/customer_id.yaml
          create: |
            name: customer_id
            table_id: [Lantern Shop, public, orders]
            base_type: type/Integer
            database_type: int4
            serdes/meta:
            - { id: Lantern Shop, model: Database }
            - { id: public, model: Schema }
            - { id: orders, model: Table }
            - { id: customer_id, model: Field }
      edit: { file: customer_id.yaml, add: "fk_target_field_id: [Lantern Shop, public, customers, key]" }
      category: advice
      says: does not exist
      line: fk_target_field_id
      tiedTo: name
    An exported field is nested in a field that does not exist:
      given: *shop
      edit: { file: customer_id.yaml, add: "parent_id: [Lantern Shop, public, orders, buyer]" }
      says: orders.buyer does not exist
      line: parent_id
      tiedTo: name
    In a metadata tree, a foreign key leads to a column that is not there:
      tree: metadata
      edit: { file: orders.yaml, replace: "- customers\n- id", with: "- customers\n- key" }
      category: advice
      says: customers.key does not exist
      line: fk_target_field_id
    In a metadata tree, sampled values belong to no column:
      tree: metadata
      edit: { file: orders.yaml, replace: "name: status", with: "name: state" }
      in: orders/status.yaml
      category: advice
      says: orders.status does not exist
      line: field_id
    In a metadata tree, the file of a database is removed:
      tree: metadata
      edit: { file: Lantern Shop.yaml, remove: true }
      in: refunds.yaml
      category: advice
      says: The file of the database Lantern Shop is missing
      line: db_id
  passes:
    The tree lacks a card, but the source given with --against has it:
      against: true
      edit: { file: valid_orders.yaml, remove: true }
    A column that nothing uses is renamed in the warehouse:
      since: true
      edit: { file: customers.yaml, replace: signed_up_at, with: joined_at }

wrong-reference-kind:
  fails:
    A query's source is a dashboard:
      edit: { file: large_orders.yaml, replace: udrt2Ab903AuPd3TvnxfK, with: MiylIHPuEjgpGmEcmML2M }
      says: the dashboard "Shop overview"
      line: source-card
    A model is used as a metric, which imports and then fails:
      edit: { file: revenue_by_month.yaml, replace: mjxdkr4I8ZVogL98XcsCg, with: udrt2Ab903AuPd3TvnxfK }
      category: broken
      says: A metric belongs here
      line: udrt2Ab903AuPd3TvnxfK
  passes:
    A query's source becomes a question in place of a model:
      edit: { file: valid_orders.yaml, replace: "type: model", with: "type: question" }

stale-column:
  fails:
    Cached result columns name a field that is gone:
      edit:
        file: valid_orders.yaml
        add: |
          result_metadata:
          - id: [Lantern Shop, public, orders, gone]
      says: orders.gone does not exist
      line: gone
  passes:
    Cached result columns name only some of the fields:
      edit: { file: valid_orders.yaml, add: "result_metadata: [{ id: [Lantern Shop, public, orders, total] }]" }

outside-foreign-key:
  fails:
    The table that a foreign key leads to is left out:
      tree: metadata
      edit:
        - { file: products.yaml, remove: true }
        - { file: products/category.yaml, remove: true }
      in: orders.yaml
      says: products is not in this tree
      line: fk_target_field_id
  passes:
    The table that a foreign key starts from is left out:
      tree: metadata
      edit: { file: refunds.yaml, remove: true }
