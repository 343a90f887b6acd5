import { type Data, ensure, mapsIn } from "../base/data.js";
import { type FieldKey, fieldName, isKey, type Key, keyText, tableText } from "../base/keys.js";
import { keyIdentity } from "../content/identity.js";
import type { Project } from "../project/project.js";
import { readTable } from "../project/tables.js";
import { foldedColumn } from "../warehouse/warehouse.js";

/** Metabase's semantic types that are personal in any table. */
const PERSONAL = new Map([
  ["type/Email", "email addresses"],
  ["type/Address", "addresses"],
  ["type/Birthdate", "birthdates"],
  ["type/IPAddress", "IP addresses"],
  ["type/AvatarURL", "pictures of people"],
]);
/**
 * Shops have locations too, so these types are personal only in a table of people. A city, state or country never is.
 */
const PLACES = ["type/ZipCode", "type/Coordinate", "type/Latitude", "type/Longitude"];
/** In a column of numbers, these are only ids. */
const USERS = ["type/User", "type/Author", "type/Owner"];

const PEOPLE =
  "(?:user|people|person|customer|client|employee|staff|member|contact|patient|student|subscriber|lead|author|account)s?";
/** `dim_customers` and `user_profiles`, but not `customer_segments`. */
const TABLE_OF_PEOPLE = new RegExp(
  `(?:^|_)(?:${PEOPLE}|profiles?|address(?:es)?)(?:_(?:dim|details|info|data|\\d+))?$`,
  "i",
);
const NAME_OF_PERSON = new RegExp(`(?:^|_)(?:first|last|full|middle|given|family|sur|${PEOPLE})[_ ]?name$`, "i");

/** What personal data a column holds by its semantic type, in words. */
export function personalDataIn({ semantic_type, base_type }: Data, column: string, table = ""): string | undefined {
  const type = `${semantic_type}`;
  const isOfPeople = TABLE_OF_PEOPLE.test(table);
  // Metabase gives this type to the name of anything, such as a product's.
  if (type === "type/Name") {
    return NAME_OF_PERSON.test(column) || (isOfPeople && /^name$/i.test(column)) ? "names of people" : undefined;
  }
  if (USERS.includes(type)) return base_type === "type/Text" ? "identities of people" : undefined;
  return PLACES.includes(type) && isOfPeople ? "locations of people" : PERSONAL.get(type);
}

/** Says which fields are sensitive or personal. A table's files are read when one of its fields is first asked for. */
export class PersonalFields {
  private readonly tables = new Map<string, Map<string, Data>>();

  /**
   * `cached` has the cards' `result_metadata`, by the text of each field's key. It is used for fields that no source
   * has.
   */
  constructor(
    private readonly project: Project,
    private readonly cached: Map<string, Data>,
  ) {}

  /** A part of a sensitive JSON column is sensitive too. */
  isSensitive(key: FieldKey): boolean {
    return [key, foldedColumn(key) ?? key.slice(0, 4)].some(
      (one) => this.project.contents.sensitive.has(keyIdentity(one)) || this.rowOf(one).visibility_type === "sensitive",
    );
  }

  personalDataIn(key: FieldKey): string | undefined {
    return personalDataIn(this.rowOf(key), fieldName(key), `${key[2]}`);
  }

  /** The fields that Metabase shows in place of a foreign key. It passes over a sensitive one. */
  displayedFor(key: FieldKey): FieldKey[] {
    return mapsIn(this.rowOf(key).dimensions)
      .flatMap(({ human_readable_field_id: id }) => (isKey(id) ? [id as FieldKey] : []))
      .filter((shown) => !this.isSensitive(shown));
  }

  private rowOf(key: Key): Data {
    const rows = ensure(this.tables, tableText(key), () => this.read(key));
    return rows.get(keyText(key)) ?? this.cached.get(keyText(key)) ?? {};
  }

  /** The tree's data model is read last and wins, since an import applies it. */
  private read(key: Key): Map<string, Data> {
    const { around, contents } = this.project;
    const rows = new Map<string, Data>();
    for (const warehouse of [around.against?.warehouse, around.metadata, contents.dataModel]) {
      const table = warehouse?.table(key);
      for (const field of table ? readTable(table, false).fields : []) {
        rows.set(keyText(field.key), { ...rows.get(keyText(field.key)), ...field.row });
      }
    }
    return rows;
  }
}
