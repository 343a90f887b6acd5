/** The commands, grouped as in the help. Each has a file in `commands/`, which is loaded only when it is run. */
export const COMMANDS = {
  "Set up": {
    init: "Set up a git repository for mbtree",
    "pull-metadata": "Download the warehouse's tables and fields as YAML",
    export: "Export a Metabase to a folder or an archive",
  },
  "Extract metadata": {
    "extract-table-metadata": "Turn table metadata into a YAML tree",
    "extract-field-values": "Write sampled values beside their tables",
  },
  Check: {
    check: "Fail if a change breaks something",
    validate: "List every problem in a tree",
    diff: "Say in words what changed, and what it breaks",
    "validate-schema": "Check each file against its JSON Schema",
  },
  Explore: {
    search: "Find tables, columns, values and content",
    show: "Describe one card, dashboard or table in words",
    lineage: "Show what uses something, and what it uses",
    docs: "Write a site of the warehouse and its content",
    mcp: "Serve the read-only commands to a coding agent",
  },
  Edit: {
    fmt: "Format the YAML files of a content tree",
    remap: "Point content at other databases, tables or fields",
    duplicate: "Copy a collection, dashboard or card, with new ids",
    "merge-file": "Merge two edits of one file, as git's merge driver",
  },
  Ship: {
    pack: "Make an archive that Metabase can import",
    unpack: "Unpack an export, or update a folder from one",
    import: "Validate content and import it into a Metabase",
  },
  "Write files by hand": {
    "extract-spec": "Copy the specification of both trees",
    "extract-schema": "Copy the JSON Schemas, for an editor",
    "generate-entity-id": "Print new entity ids",
    "generate-uuid": "Print new UUIDs",
  },
};

type Job = keyof typeof COMMANDS;

export type CommandName = { [Name in Job]: keyof (typeof COMMANDS)[Name] }[Job];
