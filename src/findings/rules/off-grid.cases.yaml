off-grid:
  fails:
    A tile reaches past the last column:
      edit: { file: shop_overview.yaml, replace: "col: 12", with: "col: 13" }
      says: off the grid of 24 columns
      line: "col: 13"
    A tile is above the first row:
      edit: { file: shop_overview.yaml, replace: "row: 0", with: "row: -1" }
      says: at row -1
      line: "col: 0"
    A tile is left of the first column:
      edit: { file: shop_overview.yaml, replace: "col: 0", with: "col: -1" }
      says: column -1
      line: "col: -1"
    A tile has no width:
      edit: { file: shop_overview.yaml, replace: "size_x: 12", with: "size_x: 0" }
      says: 0 wide
      line: "col: 0"
    A tile has no height:
      edit: { file: shop_overview.yaml, replace: "size_y: 6", with: "size_y: 0" }
      says: 0 high
      line: "col: 0"
  passes:
    A narrow tile is in the last column:
      edit: { file: shop_overview.yaml, replace: "col: 12\nsize_x: 12", with: "col: 23\nsize_x: 1" }
