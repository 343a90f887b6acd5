import { Option } from "commander";
import { repeatable } from "./command.js";

export function mapOption(): Option {
  return new Option("--map <file>", "a YAML file of new names: databases, schemas, tables, fields");
}

export function mappingOptions(): Option[] {
  return [
    repeatable("--database <old=new>", "use another database"),
    repeatable("--schema <db.old=new>", "use another schema"),
    repeatable("--table <db.schema.old=new>", "use another table"),
    repeatable("--field <db.schema.table.old=new>", "use another field"),
    mapOption(),
  ];
}
