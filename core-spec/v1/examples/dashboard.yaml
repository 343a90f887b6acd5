# A dashboard that shows the two example questions, with one filter wired to both.
# Give it and each tile a new entity_id, also in serdes/meta.
name: Order trends
entity_id: ExampleDashboard00001
creator_id: analytics@example.com
collection_id: null
parameters:
  - id: 5c2e8a17
    name: Period
    slug: period
    type: date/all-options
    sectionId: date
# The grid is 24 columns wide.
dashcards:
  - entity_id: ExampleTile0000000001
    card_id: ExampleQuestion000001
    row: 0
    col: 0
    size_x: 12
    size_y: 6
    # A mapping repeats the tile's card_id. In its target, a field's options come last.
    parameter_mappings:
      - parameter_id: 5c2e8a17
        card_id: ExampleQuestion000001
        target:
          - dimension
          - [field, [Lantern Shop, public, orders, ordered_at], null]
          - stage-number: 0
    visualization_settings: {}
    serdes/meta:
      - id: ExampleDashboard00001
        model: Dashboard
      - id: ExampleTile0000000001
        model: DashboardCard
  - entity_id: ExampleTile0000000002
    card_id: ExampleSqlQuestion001
    row: 0
    col: 12
    size_x: 12
    size_y: 6
    # A field filter is a dimension. A plain variable would be [variable, [template-tag, minimum]].
    parameter_mappings:
      - parameter_id: 5c2e8a17
        card_id: ExampleSqlQuestion001
        target: [dimension, [template-tag, period]]
    visualization_settings: {}
    serdes/meta:
      - id: ExampleDashboard00001
        model: Dashboard
      - id: ExampleTile0000000002
        model: DashboardCard
serdes/meta:
  - id: ExampleDashboard00001
    model: Dashboard
