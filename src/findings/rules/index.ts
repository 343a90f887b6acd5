import type { RuleText, Severity } from "../rule.js";
import cardSources from "./card-sources.js";
import changedField from "./changed-field.js";
import collectionMismatch from "./collection-mismatch.js";
import connectionSecret from "./connection-secret.js";
import deletedReference from "./deleted-reference.js";
import duplicateIdentity from "./duplicate-identity.js";
import duplicateQuestion from "./duplicate-question.js";
import embedding from "./embedding.js";
import emptyChart from "./empty-chart.js";
import fieldFilter from "./field-filter.js";
import fileTooLarge from "./file-too-large.js";
import ids from "./ids.js";
import incompleteEntity from "./incomplete-entity.js";
import incompleteReference from "./incomplete-reference.js";
import invalidQuery from "./invalid-query.js";
import invalidSql from "./invalid-sql.js";
import misplacedFile from "./misplaced-file.js";
import missingParameter from "./missing-parameter.js";
import missingTab from "./missing-tab.js";
import misspeltKey from "./misspelt-key.js";
import mixedDatabases from "./mixed-databases.js";
import offGrid from "./off-grid.js";
import overlappingTiles from "./overlapping-tiles.js";
import parameterSlug from "./parameter-slug.js";
import publicLink from "./public-link.js";
import publicPersonalData from "./public-personal-data.js";
import rawId from "./raw-id.js";
import referenceCycle from "./reference-cycle.js";
import references from "./references.js";
import refusedEntity from "./refused-entity.js";
import refusedQuery from "./refused-query.js";
import repeatedKey from "./repeated-key.js";
import retypedScalar from "./retyped-scalar.js";
import sideFile from "./side-file.js";
import skippedFile from "./skipped-file.js";
import snippetTag from "./snippet-tag.js";
import strayMapping from "./stray-mapping.js";
import syntax from "./syntax.js";
import templateSyntax from "./template-syntax.js";
import tooLong from "./too-long.js";
import transformConflicts from "./transform-conflicts.js";
import undefinedName from "./undefined-name.js";
import undefinedTag from "./undefined-tag.js";
import uniqueValues from "./unique-values.js";
import unknownModel from "./unknown-model.js";
import unknownSqlName from "./unknown-sql-name.js";
import unknownType from "./unknown-type.js";
import unlistedValue from "./unlisted-value.js";
import unmetNeeds from "./unmet-needs.js";
import unportablePath from "./unportable-path.js";
import unusedQuestion from "./unused-question.js";
import unwiredFilter from "./unwired-filter.js";
import wrongShape from "./wrong-shape.js";

/** In the order in which they run: a group comes after those that may explain or invalidate what it looks at. */
export const RULE_GROUPS = [
  skippedFile,
  syntax,
  repeatedKey,
  fileTooLarge,
  deletedReference,
  retypedScalar,
  wrongShape,
  unknownModel,
  ids,
  misplacedFile,
  invalidQuery,
  undefinedName,
  misspeltKey,
  rawId,
  missingTab,
  offGrid,
  overlappingTiles,
  unknownType,
  missingParameter,
  templateSyntax,
  undefinedTag,
  connectionSecret,
  publicLink,
  duplicateIdentity,
  references,
  referenceCycle,
  collectionMismatch,
  mixedDatabases,
  invalidSql,
  unknownSqlName,
  unmetNeeds,
  emptyChart,
  unlistedValue,
  strayMapping,
  unwiredFilter,
  parameterSlug,
  embedding,
  snippetTag,
  fieldFilter,
  uniqueValues,
  incompleteEntity,
  tooLong,
  sideFile,
  unportablePath,
  incompleteReference,
  transformConflicts,
  refusedEntity,
  refusedQuery,
  changedField,
  cardSources,
  unusedQuestion,
  duplicateQuestion,
  publicPersonalData,
];

type IdsOf<Group> = Group extends { rules: infer Rules } ? keyof Rules & string : never;

export type RuleId = IdsOf<(typeof RULE_GROUPS)[number]>;

export interface Rule extends RuleText {
  id: RuleId;
}

export const RULES = RULE_GROUPS.flatMap(({ rules }) =>
  Object.entries<RuleText>(rules).map(([id, text]): Rule => ({ id: id as RuleId, ...text })),
);

/** The rules that are off until they are given a level. They describe a whole instance rather than a fault in it. */
export const HEALTH_RULES: RuleId[] = RULES.filter(({ isOffByDefault }) => isOffByDefault).map(({ id }) => id);

const BY_ID = new Map(RULES.map((rule) => [rule.id, rule]));

export function ruleNamed(id: RuleId): Rule {
  return BY_ID.get(id) as Rule;
}

export type RuleSettings = Record<string, Severity | "off">;

/** Settings that switch off every other rule. */
export function onlyRules(keeps: (rule: Rule) => boolean): RuleSettings {
  return Object.fromEntries(RULES.filter((rule) => !keeps(rule)).map(({ id }) => [id, "off"]));
}
