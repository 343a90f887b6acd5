/** The kinds of search result, each with the factor that its score is multiplied by. */
export const KINDS = {
  table: 1.25,
  column: 1,
  value: 1,
  metric: 1.4,
  measure: 1.3,
  segment: 1.15,
  model: 1.25,
  question: 1,
  dashboard: 1.1,
  transform: 1,
  snippet: 1,
  document: 1,
};

export type Kind = keyof typeof KINDS;

export const KIND_NAMES = Object.keys(KINDS) as Kind[];
