name: Shop overview
entity_id: MiylIHPuEjgpGmEcmML2M
created_at: '2026-06-01T09:00:00Z'
creator_id: analytics@example.com
collection_id: TUAnb9tw0J42y0wx7ZBTR
parameters:
- id: a1c7f2b0
  name: Period
  position: 0
  sectionId: date
  slug: period
  type: date/all-options
- id: b5d93c44
  name: Country
  position: 1
  sectionId: string
  slug: country
  type: string/=
serdes/meta:
- id: MiylIHPuEjgpGmEcmML2M
  label: shop_overview
  model: Dashboard
dashcards:
- entity_id: vnMb6eFbeXwrvpJnBiBWC
  card_id: kd2ZlUkt1u6g2gLL0JO1N
  created_at: '2026-06-01T09:00:00Z'
  row: 0
  col: 0
  size_x: 12
  size_y: 6
  dashboard_tab_id:
  - MiylIHPuEjgpGmEcmML2M
  - AYGfCmGAVshvp8abk81wg
  inline_parameters: []
  parameter_mappings:
  - card_id: kd2ZlUkt1u6g2gLL0JO1N
    parameter_id: a1c7f2b0
    target:
    - dimension
    - - field
      - - Lantern Shop
        - public
        - orders
        - ordered_at
      - null
  series: []
  visualization_settings:
    click_behavior:
      linkType: question
      parameterMapping: {}
      targetId: RAJMdBJog5SizUqb1HVD6
      type: link
    column_settings: null
  serdes/meta:
  - id: MiylIHPuEjgpGmEcmML2M
    model: Dashboard
  - id: AYGfCmGAVshvp8abk81wg
    model: DashboardTab
  - id: vnMb6eFbeXwrvpJnBiBWC
    model: DashboardCard
- entity_id: Bz5MfNOMQ7ewdEspYCCHi
  card_id: 6le7NjjaCc4AkIq7TR9h8
  created_at: '2026-06-01T09:00:00Z'
  row: 0
  col: 12
  size_x: 12
  size_y: 6
  dashboard_tab_id:
  - MiylIHPuEjgpGmEcmML2M
  - AYGfCmGAVshvp8abk81wg
  inline_parameters: []
  parameter_mappings:
  - card_id: 6le7NjjaCc4AkIq7TR9h8
    parameter_id: a1c7f2b0
    target:
    - dimension
    - - field
      - - Lantern Shop
        - public
        - orders
        - ordered_at
      - null
  series: []
  visualization_settings:
    column_settings: null
  serdes/meta:
  - id: MiylIHPuEjgpGmEcmML2M
    model: Dashboard
  - id: AYGfCmGAVshvp8abk81wg
    model: DashboardTab
  - id: Bz5MfNOMQ7ewdEspYCCHi
    model: DashboardCard
- entity_id: StCY0OtkuoLkFk2obAkVk
  card_id: gGSE2ZQM7kq5J6WoBp37m
  created_at: '2026-06-01T09:00:00Z'
  row: 0
  col: 0
  size_x: 12
  size_y: 6
  dashboard_tab_id:
  - MiylIHPuEjgpGmEcmML2M
  - q4wMa9O5UvBhIbn57Srqe
  inline_parameters: []
  parameter_mappings:
  - card_id: gGSE2ZQM7kq5J6WoBp37m
    parameter_id: b5d93c44
    target:
    - variable
    - - template-tag
      - country
  series: []
  visualization_settings:
    column_settings: null
  serdes/meta:
  - id: MiylIHPuEjgpGmEcmML2M
    model: Dashboard
  - id: q4wMa9O5UvBhIbn57Srqe
    model: DashboardTab
  - id: StCY0OtkuoLkFk2obAkVk
    model: DashboardCard
tabs:
- created_at: '2026-06-01T09:00:00Z'
  entity_id: AYGfCmGAVshvp8abk81wg
  name: Revenue
  position: 0
  serdes/meta:
  - id: MiylIHPuEjgpGmEcmML2M
    model: Dashboard
  - id: AYGfCmGAVshvp8abk81wg
    model: DashboardTab
- created_at: '2026-06-01T09:00:00Z'
  entity_id: q4wMa9O5UvBhIbn57Srqe
  name: Customers
  position: 1
  serdes/meta:
  - id: MiylIHPuEjgpGmEcmML2M
    model: Dashboard
  - id: q4wMa9O5UvBhIbn57Srqe
    model: DashboardTab
width: fixed
