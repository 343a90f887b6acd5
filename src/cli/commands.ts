/** The commands, grouped as in the help. Each has a file in `commands/`, which is loaded only when it is run. */
export const COMMANDS = {
  "Set up": {
    init: "Write mbtree.yaml, and set git up",
    "pull-metadata": "Download table metadata, and extract it",
    export: "Export a Metabase to a folder or an archive",
  },
  "Extract metadata": {
    "extract-table-metadata": "Turn table metadata into a YAML tree",
    "extract-field-values": "Write sampled values beside their tables",
  },
  Check: {
    check: "Fail if a change adds something that is broken",
    validate: "Find everything an import would trip on",
    diff: "Show what changed, by entity, without noise",
    "validate-schema": "Check only the shape of each file",
  },
  Explore: {
    search: "Find tables, columns, values and content",
    show: "Describe one card, dashboard or table in words",
    lineage: "Show what uses something, and what it uses",
    docs: "Write a site of the warehouse and its content",
    mcp: "Serve the read-only commands to a coding agent",
  },
  Edit: {
    fmt: "Give a content tree one canonical spelling",
    remap: "Point content at other databases, tables or fields",
    duplicate: "Copy a collection, dashboard or card, with new ids",
    "merge-file": "Merge two edits of one file, as git's merge driver",
  },
  Ship: {
    pack: "Make the archive that an import takes",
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
