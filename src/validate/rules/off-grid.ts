import { tilesOf } from "../../content/entity.js";
import { check } from "../rule.js";

const GRID_COLUMNS = 24;

export default check({
  rules: {
    "off-grid": {
      severity: "warning",
      summary: "A tile lies outside the dashboard's grid",
      reason: "A dashboard is 24 columns wide",
      fix: "Move or resize the tile",
    },
  },
  needs: "shape",
  *entity(entity) {
    for (const { tile, path } of tilesOf(entity)) {
      const { row, col, size_x, size_y } = tile as Record<"row" | "col" | "size_x" | "size_y", number>;
      if (row < 0 || col < 0 || size_x < 1 || size_y < 1 || col + size_x > GRID_COLUMNS) {
        const message = `The tile at row ${row}, column ${col} is ${size_x} wide and ${size_y} high, which is off the grid of ${GRID_COLUMNS} columns. Move or resize it.`;
        yield { path: [...path, "col"], message };
      }
    }
  },
});
