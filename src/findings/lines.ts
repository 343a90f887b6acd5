import { groupBy, memoized, type Path } from "../base/data.js";
import { referencesOf } from "../content/entity.js";
import { identityOf } from "../content/identity.js";
import type { Link } from "../content/outline.js";
import { readEntity } from "../content/tree.js";
import type { Source } from "../files/source.js";
import { decodeYaml } from "../yaml/read.js";
import { YamlSyntax } from "../yaml/syntax.js";
import type { ProjectProblem } from "./rule.js";

/** The characters that every style of YAML writes as they are: printable ASCII without quotes and backslashes. */
const ALWAYS_AS_IS = /[!#-&(-[\]-~]/g;
const ESCAPE = /\\(?:x..|u.{4}|U.{8}|[^/\n])/g;
const BLOCK_HEADER = /^[|>].*/;

/** Finds the line of a problem. Summaries do not store positions, so the file is read again. */
export class Lines {
  private readonly known = new Map<ProjectProblem<string>, number>();

  constructor(private readonly source: Source) {}

  of(problem: ProjectProblem<string>): number {
    const { subject, link } = problem;
    let line = problem.line ?? this.known.get(problem);
    line ??= this.at(subject.path, (link ? this.pathOf(subject.path, link) : problem.path) ?? []);
    this.known.set(problem, line);
    return line;
  }

  /**
   * The line of the character at `offset` in the text at `path`, however the file quotes, folds or indents that text.
   */
  within(file: string, path: Path, text: string, offset: number): number {
    const syntax = this.syntaxOf(file);
    const { line, source } = syntax.find(path);
    const blank = ({ length }: string): string => " ".repeat(length);
    const spelled = source.replace(source.startsWith('"') ? ESCAPE : BLOCK_HEADER, blank);
    const places = Array.from(spelled.matchAll(ALWAYS_AS_IS), ({ index }) => index);
    const place = places[text.slice(0, offset).match(ALWAYS_AS_IS)?.length ?? 0] ?? places.at(-1);
    return place === undefined ? line : syntax.lineAt(syntax.text.indexOf(source) + place);
  }

  /** The first line that holds this text, or else 1. */
  holding(file: string, text: string): number {
    return this.linesOf(file).findIndex((line) => line.includes(text)) + 1 || 1;
  }

  private readonly linesOf = memoized((file: string) => this.source.read(file).toString().split("\n"));

  private readonly syntaxOf = memoized((file: string) => new YamlSyntax(decodeYaml(this.source.read(file))));

  private readonly referencesIn = memoized((file: string) => {
    const entity = readEntity(this.source, file);
    return groupBy(entity ? referencesOf(entity) : [], ({ model, id }) => identityOf(model, id));
  });

  private at(file: string, path: Path): number {
    if (path.length === 0) return 1;
    // A key at the top is found without the cost of a syntax tree.
    const lines = path.length === 1 ? this.linesOf(file) : [];
    return lines.findLastIndex((line) => line.startsWith(`${path[0]}:`)) + 1 || this.syntaxOf(file).find(path).line;
  }

  private pathOf(file: string, { target, role }: Link): Path | undefined {
    const matches = (this.referencesIn(file).get(target) ?? []).filter((reference) => reference.role === role);
    return (matches.find((reference) => reference.path.length > 1) ?? matches[0])?.path;
  }
}
