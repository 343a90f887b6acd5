import type { Summary } from "../content/outline.js";
import type { Project } from "../project/project.js";
import type { NativeQuery } from "../query/mbql/read.js";
import type { Origin } from "../query/sql/engines.js";
import { snippetNameOf, templateTokens } from "../query/sql/template.js";
import { Lines } from "./lines.js";

type LineOf = (subject: Summary, query: NativeQuery, origin: Origin | undefined) => number | undefined;

/** Finds the line of a place in a query. For text from a snippet or from a tag's alias, that is the line of the tag. */
export function sqlLines({ source, contents }: Project): LineOf {
  const lines = new Lines(source);
  return (subject, { sql, path }, origin) => {
    const snippet = contents.snippets.byId.get(origin?.snippet);
    const isItsTag = (name: string): boolean => (snippet ? snippetNameOf(name) === snippet.name : name === origin?.tag);
    const place = snippet || origin?.tag ? templateTokens(sql).find(({ name }) => isItsTag(name)) : origin;
    return place && lines.within(subject.path, path, sql, place.start);
  };
}
