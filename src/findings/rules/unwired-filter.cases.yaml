unwired-filter:
  fails:
    A new filter has no mapping:
      edit: &filter
        file: shop_overview.yaml
        replace: "- id: b5d93c44"
        with: "- { id: c0ffee00, name: Region, slug: region, type: string/= }\n- id: b5d93c44"
      says: The filter "Region" is wired to no tile
      line: "id: c0ffee00"
  passes:
    It narrows the choices of a linked filter:
      edit:
        - *filter
        - { file: shop_overview.yaml, after: "slug: country", add: "filteringParameters: [c0ffee00]" }
    A click passes it on:
      edit:
        - *filter
        - file: shop_overview.yaml
          replace: "parameterMapping: {}"
          with: "parameterMapping: { a: { id: a, source: { type: parameter, id: c0ffee00 } } }"
    A link has it in its address:
      edit:
        - *filter
        - file: shop_overview.yaml
          replace: "linkType: question\nparameterMapping: {}\ntargetId: RAJMdBJog5SizUqb1HVD6"
          with: "linkType: url\nlinkTemplate: https://example.com/{{filter:Region}}"
    A text tile shows it:
      edit:
        - *filter
        - file: shop_overview.yaml
          after: "dashcards:"
          add: |
            - { entity_id: TextTile0000000000001, row: 9, col: 0, size_x: 4, size_y: 1,
                serdes/meta: [{ id: MiylIHPuEjgpGmEcmML2M, model: Dashboard }, { id: TextTile0000000000001, model: DashboardCard }],
                dashboard_tab_id: [MiylIHPuEjgpGmEcmML2M, AYGfCmGAVshvp8abk81wg],
                visualization_settings: { text: "In {{where}}", virtual_card: { display: text } },
                parameter_mappings: [{ parameter_id: c0ffee00, target: [text-tag, where] }] }
