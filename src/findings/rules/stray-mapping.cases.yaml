stray-mapping:
  fails:
    A tile's filter is wired to another card:
      edit:
        {
          file: shop_overview.yaml,
          replace: "- card_id: kd2ZlUkt1u6g2gLL0JO1N",
          with: "- card_id: RAJMdBJog5SizUqb1HVD6",
        }
      says: which this tile does not show
      line: "card_id: RAJMdBJog5SizUqb1HVD6"
    A mapping has no card_id:
      edit:
        {
          file: shop_overview.yaml,
          replace: "- card_id: kd2ZlUkt1u6g2gLL0JO1N\n  parameter_id",
          with: "- parameter_id",
        }
      says: 'Add "card_id: kd2ZlUkt1u6g2gLL0JO1N"'
      line: "parameter_id: a1c7f2b0"
  passes:
    A text tile's mapping needs no card_id:
      edit:
        file: shop_overview.yaml
        after: "dashcards:"
        add: |
          - { entity_id: TextTile0000000000001, row: 9, col: 0, size_x: 4, size_y: 1,
              serdes/meta: [{ id: MiylIHPuEjgpGmEcmML2M, model: Dashboard }, { id: TextTile0000000000001, model: DashboardCard }],
              dashboard_tab_id: [MiylIHPuEjgpGmEcmML2M, AYGfCmGAVshvp8abk81wg],
              visualization_settings: { text: "In {{when}}", virtual_card: { display: text } },
              parameter_mappings: [{ parameter_id: a1c7f2b0, target: [text-tag, when] }] }
    A leftover mapping stands beside one that works:
      edit:
        file: shop_overview.yaml
        after: "parameter_mappings:"
        add: |
          - card_id: RAJMdBJog5SizUqb1HVD6
            parameter_id: a1c7f2b0
            target: [dimension, [field, [Lantern Shop, public, orders, ordered_at], null]]
