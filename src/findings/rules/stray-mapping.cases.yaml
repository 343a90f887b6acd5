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
  passes:
    A leftover mapping stands beside one that works:
      edit:
        file: shop_overview.yaml
        after: "parameter_mappings:"
        add: |
          - card_id: RAJMdBJog5SizUqb1HVD6
            parameter_id: a1c7f2b0
            target: [dimension, [field, [Lantern Shop, public, orders, ordered_at], null]]
