/** The models in `models.ts`. At run time, a file from a later Metabase may have a model that is not listed here. */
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

/** Models that are stored inside another entity's file, or are only referred to. */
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
