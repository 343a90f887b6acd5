transform-cycle:
  fails:
    A transform writes the table that it reads:
      given: &copy
        file: content/collections/archive.yaml
        create: |
          name: Archive
          entity_id: aNewEntityId000000001
          creator_id: analytics@example.com
          source:
            type: query
            query: { database: Lantern Shop, type: query, query: { source-table: [Lantern Shop, public, orders] } }
          target: { database: Lantern Shop, schema: public, name: old_orders }
          serdes/meta: [{ id: aNewEntityId000000001, model: Transform }]
      edit: { file: archive.yaml, replace: "name: old_orders", with: "name: orders" }
      says: writes a table that it reads
      line: target
  passes:
    It writes a table of that name in another schema:
      given: *copy
      edit: { file: archive.yaml, replace: "schema: public, name: old_orders", with: "schema: finance, name: orders" }

shared-target:
  fails:
    A copied transform keeps its target:
      given: *copy
      edit:
        - &second { file: archive.yaml, copyTo: content/collections/backup.yaml }
        - &newId { file: backup.yaml, replace: aNewEntityId000000001, with: aNewEntityId000000002, everywhere: true }
      says: '"Archive" writes'
      line: target
  passes:
    The copy writes to another schema:
      given: *copy
      edit:
        - *second
        - *newId
        - { file: backup.yaml, replace: "schema: public", with: "schema: finance" }
