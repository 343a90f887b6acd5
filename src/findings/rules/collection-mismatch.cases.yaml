collection-mismatch:
  fails:
    A dashboard's own card is in another collection:
      edit: { file: orders_by_category.yaml, replace: TUAnb9tw0J42y0wx7ZBTR, with: RrKoNiDkTtOUdkcndspXA }
      says: Set collection_id to TUAnb9tw0J42y0wx7ZBTR
      line: collection_id
    A snippet is in an ordinary collection:
      edit:
        - file: paid.yaml
          add: "collection_id: TUAnb9tw0J42y0wx7ZBTR"
      says: 'Move it to a folder with "namespace: snippets"'
      tiedTo: name
      line: "collection_id"
    A question is in a folder of snippets:
      given:
        - file: content/collections/main/parts.yaml
          create: |
            name: Parts
            entity_id: Parts________________
            creator_id: analytics@example.com
            namespace: snippets
            serdes/meta: [{id: Parts________________, model: Collection}]
      edit:
        - file: large_orders.yaml
          replace: "TUAnb9tw0J42y0wx7ZBTR"
          with: "Parts________________"
      says: "folder for snippets"
      line: "collection_id"
    A folder of transforms is in an ordinary collection:
      edit:
        - file: content/collections/main/parts.yaml
          create: |
            name: Parts
            entity_id: Parts________________
            creator_id: analytics@example.com
            namespace: transforms
            parent_id: TUAnb9tw0J42y0wx7ZBTR
            serdes/meta: [{id: Parts________________, model: Collection}]
      says: is an ordinary collection
      line: "parent_id"
    A model is among the Library's metrics:
      edit:
        - file: valid_orders.yaml
          replace: "RrKoNiDkTtOUdkcndspXA"
          with: "librarylibrarymetrics"
      says: "only metrics"
      line: "collection_id"
    A metric is at the top of the Library:
      edit:
        - file: revenue.yaml
          replace: "RrKoNiDkTtOUdkcndspXA"
          with: "librarylibrarylibrary"
      says: "sections"
      line: "collection_id"
    A table is published in an ordinary collection:
      edit:
        - file: content/databases/lantern_shop/schemas/public/tables/orders/orders.yaml
          create: |
            name: orders
            db_id: Lantern Shop
            schema: public
            active: true
            is_published: true
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            serdes/meta: [{id: Lantern Shop, model: Database}, {id: public, model: Schema}, {id: orders, model: Table}]
      says: "outside the Library's Data"
      line: "collection_id"
      tiedTo: path
    A synced collection holds one that is not:
      edit:
        - file: sales.yaml
          add: "is_remote_synced: true"
      says: "is_remote_synced: true"
      line: "parent_id"
      in: definitions.yaml
    A collection that is synced by its type holds one that is not:
      edit: { file: sales.yaml, add: "type: remote-synced" }
      says: "is_remote_synced: true"
      line: "parent_id"
      in: definitions.yaml
  passes:
    The dashboard that owns a card is archived elsewhere:
      edit:
        - { file: shop_overview.yaml, add: "archived: true" }
        - { file: shop_overview.yaml, replace: TUAnb9tw0J42y0wx7ZBTR, with: RrKoNiDkTtOUdkcndspXA }
    A card that the dashboard only shows is in another collection:
      edit: { file: revenue_by_month.yaml, replace: TUAnb9tw0J42y0wx7ZBTR, with: RrKoNiDkTtOUdkcndspXA }
    A snippet is in a folder of snippets:
      edit:
        - file: content/collections/main/parts.yaml
          create: |
            name: Parts
            entity_id: Parts________________
            creator_id: analytics@example.com
            namespace: snippets
            serdes/meta: [{id: Parts________________, model: Collection}]
        - file: paid.yaml
          add: "collection_id: Parts________________"
    A question is in a tenant's collection:
      edit:
        - file: content/collections/main/parts.yaml
          create: |
            name: Parts
            entity_id: Parts________________
            creator_id: analytics@example.com
            namespace: shared-tenant-collection
            serdes/meta: [{id: Parts________________, model: Collection}]
        - file: large_orders.yaml
          replace: "TUAnb9tw0J42y0wx7ZBTR"
          with: "Parts________________"
    A metric is in a folder of the Library's metrics:
      edit:
        - file: content/collections/main/parts.yaml
          create: |
            name: Parts
            entity_id: Parts________________
            creator_id: analytics@example.com
            type: library-metrics
            parent_id: librarylibrarymetrics
            serdes/meta: [{id: Parts________________, model: Collection}]
        - file: revenue.yaml
          replace: "RrKoNiDkTtOUdkcndspXA"
          with: "Parts________________"
    A table is published in the Library:
      edit:
        - file: content/databases/lantern_shop/schemas/public/tables/orders/orders.yaml
          create: |
            name: orders
            db_id: Lantern Shop
            schema: public
            active: true
            is_published: true
            collection_id: librarylibrarydatadat
            serdes/meta: [{id: Lantern Shop, model: Database}, {id: public, model: Schema}, {id: orders, model: Table}]
