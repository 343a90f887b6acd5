import { tilesOf } from "../../content/views.js";
import { defineRules } from "../rule.js";

const GRID_COLUMNS = 24;

export default defineRules({
  rules: {
    "off-grid": {
      severity: "warning",
      category: "advice",
      summary: "A tile lies outside the dashboard's grid",
      reason:
        "A dashboard is a grid that is 24 columns wide, with rows and columns counted from 0. Metabase cannot draw a tile where its file says if the tile reaches outside the grid, or has no width or height",
      fix: "Move the tile with `row` and `col`, or resize it with `size_x` and `size_y`. The sum of `col` and `size_x` must be at most 24",
    },
  },
  needs: "shape",
  *entity(entity) {
    for (const { row, col, width, height, path } of tilesOf(entity)) {
      if (row < 0 || col < 0 || width < 1 || height < 1 || col + width > GRID_COLUMNS) {
        const message = `The tile at row ${row}, column ${col} is ${width} wide and ${height} high, which is off the grid of ${GRID_COLUMNS} columns. Move or resize it.`;
        yield { path: [...path, "col"], message };
      }
    }
  },
});
