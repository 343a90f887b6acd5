import { expect, test } from "bun:test";
import fc from "fast-check";
import { copyPlainField } from "./plain-field";
import { RecordReader, RecordWriter } from "./records";
import { toRecord } from "./rows";

const text = fc.string({ unit: fc.constantFrom(..."aZ_ :#'\"\\\n1é", "no", "Null", "text"), maxLength: 4 });
const id = fc.oneof({ arbitrary: fc.nat(1e6), weight: 9 }, fc.constantFrom(0, -1, 2 ** 31, 1.5, null));
const field = fc.record(
  { id, table_id: id, name: text, base_type: text, description: text, parent_id: id, fk_target_field_id: id },
  { requiredKeys: ["id", "table_id", "name"] },
);
const damage = fc.option(fc.tuple(fc.nat(200), fc.constantFrom("", ...'",:{} 0x\\\t')), { freq: 2 });
const writer = new RecordWriter();

function written() {
  const { id, owner, parent, target, name, extra, yaml } = new RecordReader().over(writer.take()).seek(0);
  return { id, owner, parent, target, name, extra, yaml };
}

test("a row that the hot path accepts is valid JSON and gives the record of the general path", () => {
  let accepted = 0;
  const styles = fc.constantFrom("as-given", "sorted", "none");
  const property = fc.property(field, fc.nat(1), styles, damage, (row, indent, style, change) => {
    const whole = JSON.stringify(row, null, indent);
    const at = change ? change[0] % whole.length : 0;
    const json = Buffer.from(change ? whole.slice(0, at) + change[1] + whole.slice(at + 1) : whole);
    writer.length = 0;
    if (!copyPlainField(json, 0, json.length, writer, style)) return;
    accepted++;
    const fast = written();
    writer.add(toRecord("fields", JSON.parse(json.toString()), style));
    expect(fast).toEqual(written());
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
  expect(accepted).toBeGreaterThan(1000);
});
