/** The rows of `models.ts`. A file of a model that only a later release knows still has its own name at run time. */
type ModelWithFiles =
  | "Collection"
  | "Card"
  | "Dashboard"
  | "Document"
  | "NativeQuerySnippet"
  | "Timeline"
  | "Action"
  | "Metabot"
  | "DataApp"
  | "TransformTest"
  | "CuratedSearchEntry"
  | "Transform"
  | "TransformJob"
  | "TransformTag"
  | "PythonLibrary"
  | "Glossary"
  | "EmbeddingTheme"
  | "CustomVizPlugin"
  | "Database"
  | "Table"
  | "Field"
  | "FieldValues"
  | "FieldUserSettings"
  | "TableUserSettings"
  | "OsiAiContext"
  | "Dimension"
  | "Segment"
  | "Measure"
  | "Metric"
  | "LegacyMetric"
  | "Channel";

/** What is inlined in another's file, or only referred to. */
type ModelWithoutFiles =
  | "DashboardCard"
  | "DashboardTab"
  | "MetabotPrompt"
  | "Setting"
  | "TimelineEvent"
  | "TransformJobTransformTag"
  | "TransformTransformTag"
  | "User";

export type ModelName = ModelWithFiles | ModelWithoutFiles;

export type ByModel<Value> = Partial<Record<ModelName, Value>>;

/** Unlike `includes` on a list of strings, this has the compiler check the names. */
export function isOneOf(name: ModelName, ...names: ModelName[]): boolean {
  return names.includes(name);
}
