overlapping-tiles:
  fails:
    A tile starts inside its neighbour:
      edit: { file: shop_overview.yaml, replace: "row: 0\ncol: 12", with: "row: 5\ncol: 11" }
      says: (row 0, column 0) and Bz5MfNOMQ7ewdEspYCCHi (row 5, column 11) overlap
      line: "row: 0"
  passes:
    A tile starts right below another:
      edit: { file: shop_overview.yaml, replace: "row: 0\ncol: 12", with: "row: 6\ncol: 0" }
