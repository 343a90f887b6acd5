import { expect, test } from "bun:test";
import { NameIndex, nearest } from "./suggest";

const names = Array.from({ length: 20_000 }, (_, index) => `sales_${index}_daily`);
const index = new NameIndex(names);

test.each(["slaes_12345_daily", "sales_12345_dialy", "sales_12x345_daily", "SALES_12345_DAILY", "sales12345_daily"])(
  "finds what %s means among a few of many names",
  (given) => {
    expect(index.around(given).length).toBeLessThanOrEqual(200);
    expect(nearest(given, index)).toBe("sales_12345_daily");
  },
);

test("suggests nothing that is far off, and tries all of a short list", () => {
  expect(nearest("customers", index)).toBeUndefined();
  expect(nearest("xales_7_dailx", new NameIndex(names.slice(0, 200)))).toBe("sales_7_daily");
});
