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
