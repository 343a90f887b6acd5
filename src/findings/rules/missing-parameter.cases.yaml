missing-parameter:
  fails:
    Tiles are wired to a filter that has another id now:
      edit: { file: shop_overview.yaml, replace: "- id: b5d93c44", with: "- id: f00dcafe" }
      says: parameter b5d93c44, which this dashboard does not have
      line: "parameter_id: b5d93c44"
    A filter that two tiles are wired to is removed:
      edit:
        file: shop_overview.yaml
        replace: |
          - id: a1c7f2b0
            name: Period
            position: 0
            sectionId: date
            slug: period
            type: date/all-options
        with: ""
      says: a1c7f2b0
      line: "parameter_id: a1c7f2b0"
    A tile is wired to a variable that the SQL lacks:
      edit: { file: shop_overview.yaml, replace: "- country", with: "- county" }
      says: '"country"?'
      line: target
    A click sets a filter that its dashboard lacks:
      edit:
        file: shop_overview.yaml
        replace: &click |
          linkType: question
          parameterMapping: {}
          targetId: RAJMdBJog5SizUqb1HVD6
        with: |
          linkType: dashboard
          parameterMapping:
            gone: { id: gone, target: { id: gone, type: parameter } }
          targetId: MiylIHPuEjgpGmEcmML2M
      says: parameter gone
      line: gone
    A filter is linked to one that is gone:
      edit: { file: shop_overview.yaml, after: "slug: country", add: "filteringParameters: [gone]" }
      says: is linked to the parameter gone
      line: filteringParameters
  passes:
    A filter is linked to one that exists:
      edit: { file: shop_overview.yaml, after: "slug: country", add: "filteringParameters: [a1c7f2b0]" }
    A click sets a filter that its dashboard has:
      edit:
        file: shop_overview.yaml
        replace: *click
        with: |
          linkType: dashboard
          parameterMapping:
            b5d93c44: { id: b5d93c44, target: { id: b5d93c44, type: parameter } }
          targetId: MiylIHPuEjgpGmEcmML2M
