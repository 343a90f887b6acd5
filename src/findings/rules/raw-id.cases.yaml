raw-id:
  fails:
    A query names its source by a number:
      edit: { file: large_orders.yaml, replace: "source-card: udrt2Ab903AuPd3TvnxfK", with: "source-card: 12" }
      says: 12 is the numeric id of a card
      line: source-card
    The homepage is a number, which breaks no content:
      edit: { file: settings.yaml, add: "custom-homepage-dashboard: '12'" }
      category: advice
      says: Choose the homepage again
      line: custom-homepage-dashboard
      tiedTo: path
  passes:
    Only the cached result columns have a number:
      edit: { file: valid_orders.yaml, add: "result_metadata: [{ id: 12, name: total }]" }

raw-click-target:
  fails:
    A tile's click leads to a question by its number:
      edit: &numbered { file: shop_overview.yaml, replace: "targetId: RAJMdBJog5SizUqb1HVD6", with: "targetId: 12" }
      says: the question with the numeric id 12
      line: targetId
    A click leads to a dashboard by its number:
      edit:
        - *numbered
        - { file: shop_overview.yaml, replace: "linkType: question", with: "linkType: dashboard" }
      says: the dashboard with the numeric id 12
      line: targetId
    A column's click leads to a tab by its number:
      edit:
        file: large_orders.yaml
        replace: "currency: EUR"
        with: "click_behavior: { type: link, linkType: dashboard, targetId: MiylIHPuEjgpGmEcmML2M, tabId: 7 }"
      says: the tab with the numeric id 7
      line: tabId
  passes:
    A click that now filters the dashboard still has the number of its old target:
      edit:
        - *numbered
        - { file: shop_overview.yaml, replace: "type: link", with: "type: crossfilter" }
