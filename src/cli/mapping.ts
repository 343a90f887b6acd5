import { Option } from "commander";
import { repeatable } from "./command.js";

export function mapOption(): Option {
  return new Option("--map <file>", "a YAML file of old and new names of databases, schemas, tables and fields");
}

export function mappingOptions(): Option[] {
  return [
    repeatable("--database <old=new>", "replace references to the old database with the new one"),
    repeatable("--schema <db.old=new>", "replace references to the old schema with the new one"),
    repeatable("--table <db.schema.old=new>", "replace references to the old table with the new one"),
    repeatable("--field <db.schema.table.old=new>", "replace references to the old field with the new one"),
    mapOption(),
  ];
}
