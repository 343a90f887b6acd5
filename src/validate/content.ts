import { asMap, dotted, isMap, keyText } from "../base/data.js";
import type { ProgressOptions } from "../base/progress.js";
import { someOf } from "../base/text.js";
import { type Entity, toEntity } from "../content/entity.js";
import { identityOf, idOf } from "../content/identity.js";
import { Outline, type Summary } from "../content/outline.js";
import type { Reference } from "../content/references/walk.js";
import { explainSkipped, linksInContent } from "../content/skipped.js";
import { isEntityFile, SETTINGS_FILE } from "../content/tree.js";
import { forEachFile } from "../files/source.js";
import { type Holdings, KnownData } from "../project/known.js";
import { nativeQueriesOf } from "../query/mbql/read.js";
import { type Snippet, toSnippet } from "../query/sql/template.js";
import { Warehouse } from "../warehouse/warehouse.js";
import { checkDashboard } from "./dashboard.js";
import { checkInactive, checkOneDatabase } from "./data-use.js";
import {
  checkHomepage,
  checkModel,
  checkPublicLink,
  checkRawId,
  checkSecrets,
  checkTags,
  excuseDeleted,
} from "./entity.js";
import type { Findings, Subject } from "./findings.js";
import { checkIdentity, checkInlinedId } from "./identity.js";
import { checkQueries } from "./mbql.js";
import { misspeltInEntity } from "./misspelt.js";
import { ReferenceChecker } from "./references.js";
import type { Problem } from "./rules.js";
import { checkShape } from "./shape.js";
import type { SqlInFile } from "./sql.js";
import { checkCycles, checkOwnedCards } from "./structure.js";
import { WiringChecker } from "./wiring.js";
import { parseFile } from "./yaml.js";

export interface ContentContext extends ProgressOptions {
  metadata?: Warehouse;
  against?: Holdings;
}

/** Top folders of a layout that no release is known to read yet. */
const UNRELEASED_FOLDER = /^(?:data|metrics|dashboards|data_actions)\//;

/** Reads each file once, checks what one file can show, and keeps an outline for the rest. */
export class ContentChecker {
  files = 0;
  readonly outline = new Outline();
  readonly data: KnownData;
  private readonly warehouse = new Warehouse();
  private readonly inlined = new Map<string, Summary>();
  private readonly queries: SqlInFile[] = [];
  private readonly snippets: Snippet[] = [];
  private readonly wiring = new WiringChecker();
  private readonly inactive = new Set<string>();
  private readonly excused = new Set<string>();
  private readonly skipped = new Map<string, string>();

  constructor(
    private readonly findings: Findings,
    private readonly context: ContentContext,
  ) {
    this.data = new KnownData(this.warehouse, context.metadata, context.against);
  }

  get isEmpty(): boolean {
    return this.outline.summaries.length === 0 && !this.findings.source.paths.includes(SETTINGS_FILE);
  }

  async checkFiles(): Promise<void> {
    const { source } = this.findings;
    await forEachFile(source.paths, "Checking", this.context, (path) => {
      if (path === SETTINGS_FILE) {
        this.checkSettings();
      } else if (isEntityFile(path)) {
        this.checkFile(path);
      } else {
        this.checkSkipped(path);
      }
    });
    for (const path of linksInContent(source)) {
      const message =
        "This is a symbolic link or a submodule, which is neither checked nor packed. Put the real thing in its place.";
      this.findings.add({ path }, { rule: "skipped-file", message });
    }
  }

  /** Returns notes on what could not be checked. */
  async checkReferences(): Promise<string[]> {
    const { outline, data, inlined, excused, skipped } = this;
    for (const { target } of outline.summaries.flatMap(({ links }) => links.filter(({ role }) => role === "output"))) {
      data.addCreated(idOf(target) as string[]);
    }
    new ReferenceChecker(this.findings, {
      outline,
      target: this.context.against?.outline,
      data,
      inlined,
      excused,
      skipped,
    }).check();
    checkCycles(this.findings, outline);
    checkOwnedCards(this.findings, outline, this.context.against?.outline);
    checkOneDatabase(this.findings, outline, data);
    checkInactive(this.findings, outline, this.inactive);
    this.wiring.check(this.findings);
    const queries = this.queries.filter(({ query: { database } }) =>
      data.authority(`${database}`).isWhole(`${database}`),
    );
    const isSqlChecked = queries.length > 0 && this.findings.isOn("unknown-sql-name");
    const notes = isSqlChecked
      ? await (await import("./sql.js")).checkSql(this.findings, queries, this.snippets, data)
      : [];
    if (data.unchecked.size === 0) return notes;
    const names = someOf(
      [...data.unchecked].sort().map((name) => dotted([name])),
      5,
    );
    return [
      `Tables and fields were not checked for ${names}: no source here lists them all. Name one with --metadata.`,
      ...notes,
    ];
  }

  /** One cause may show in several places of a file, and one place may offend several checks. */
  private report(subject: Subject, problems: (Problem | undefined)[]): void {
    const seen = new Set<string>();
    for (const problem of problems) {
      if (!problem) continue;
      const place = JSON.stringify(problem.path ?? problem.message);
      if (seen.has(problem.message) || (problem.rule === "retyped-scalar" && seen.has(place))) continue;
      seen.add(problem.message).add(place);
      this.findings.add(subject, problem);
    }
  }

  private read(path: string): ReturnType<typeof parseFile> {
    this.files++;
    return parseFile(this.findings.source.read(path), () => this.findings.syntaxOf(path), true);
  }

  private checkSettings(): void {
    const { data, problems } = this.read(SETTINGS_FILE);
    const shape = checkShape("settings", data ?? null, () => this.findings.syntaxOf(SETTINGS_FILE));
    this.report({ path: SETTINGS_FILE }, [
      ...shape,
      ...problems,
      checkHomepage(asMap(data)),
      checkSecrets("Setting", asMap(data)),
    ]);
  }

  private checkSkipped(path: string): void {
    const skipped = explainSkipped(this.findings.source, path);
    if (!skipped) return;
    const { entity, message } = skipped;
    this.findings.add({ path, name: entity?.name }, { rule: "skipped-file", message });
    if (entity && UNRELEASED_FOLDER.test(path)) {
      this.excuse(entity);
    } else if (entity) {
      this.skipped.set(entity.identity, path);
    }
  }

  private checkFile(path: string): void {
    const { data, isBroken, problems } = this.read(path);
    const entity = toEntity(path, data);
    if (entity) {
      this.checkEntity(entity, problems);
      return;
    }
    const { name, entity_id } = asMap(data);
    if (isBroken || (isMap(data) && "serdes/meta" in data)) {
      this.excuseUnreadable(path);
      const message = "serdes/meta must be a list whose last item has an id and a model.";
      if (!isBroken) problems.push({ rule: "wrong-shape", path: ["serdes/meta"], message });
    } else {
      const message = `The importer skips this file without a word, because it ${data == null ? "is empty" : "has no serdes/meta"}. Add serdes/meta, or remove the file.`;
      problems.splice(0, problems.length, { rule: "skipped-file", message });
      for (const model of typeof entity_id === "string" ? ["Card", "Collection", "Dashboard"] : []) {
        this.skipped.set(identityOf(model, `${entity_id}`), path);
      }
    }
    this.report({ path, name: typeof name === "string" ? name : undefined }, problems);
  }

  private checkEntity(entity: Entity, fileProblems: Problem[]): void {
    const { model, path } = entity;
    const shape = excuseDeleted(
      entity.data,
      checkShape(model.schema, entity.data, () => this.findings.syntaxOf(path)),
    );
    const unknown = checkModel(entity);
    const problems: (Problem | undefined)[] = [...fileProblems, ...shape, unknown];
    const isSound = !problems.some((problem) => problem?.rule === "wrong-shape" || problem?.rule === "retyped-scalar");
    const identity = isSound && !unknown ? checkIdentity(entity) : undefined;
    problems.push(identity, ...excuseDeleted(entity.data, checkQueries(entity)));
    if (!isSound || identity || unknown) this.excuse(entity);

    const inlined: Reference[] = [];
    const summary = this.outline.add(entity, (reference) => {
      const problem = checkRawId(reference) ?? (isSound && !identity ? checkInlinedId(entity, reference) : undefined);
      if (problem) problems.push(problem);
      if (reference.path.length > 1 && reference.path.at(-1) === "entity_id") {
        inlined.push({ ...reference, path: [...reference.path] });
      }
    });
    this.warehouse.addEntity(entity);
    if (entity.data.active === false && !this.context.metadata?.databases.has(`${entity.id[0]}`)) {
      this.inactive.add(summary.identity);
    }
    // The clone lets go of the file's text.
    const native = nativeQueriesOf(entity).map((query) => structuredClone(query));
    for (const query of native) this.queries.push({ subject: summary, query });
    if (isSound) this.wiring.add(entity, summary, native);
    this.snippets.push(...toSnippet(entity));
    if (isSound && model.group === "collections") problems.push(...misspeltInEntity(entity.data, []));
    if (isSound && model.name === "Dashboard") problems.push(...checkDashboard(entity));
    problems.push(...checkTags(native), checkSecrets(model.name, entity.data), checkPublicLink(entity));
    this.report(entity, [...problems, this.checkUnique(summary, inlined)]);
  }

  private checkUnique(summary: Summary, inlined: Reference[]): Problem | undefined {
    const first = this.outline.get(summary.identity) as Summary;
    if (first !== summary) {
      const message = `This has the same identity as ${first.path}, and the importer keeps either one without a word. Remove the stale file, or give one a new id.`;
      return { rule: "duplicate-identity", path: ["serdes/meta"], message };
    }
    let problem: Problem | undefined;
    for (const { model, id, path } of inlined) {
      const owner = this.inlined.get(identityOf(model, id));
      const message = `The id ${id} is also used in ${owner?.path}. Give one of them a new id from mbtree generate-entity-id.`;
      if (owner) {
        problem ??= { rule: "duplicate-identity", path, message };
      } else {
        this.inlined.set(identityOf(model, id), summary);
      }
    }
    return problem;
  }

  private excuse({ id, data }: Entity): void {
    this.excused.add(typeof id === "string" ? id : keyText(id)).add(`${data.entity_id}`);
    if (Array.isArray(data.table_id) && typeof id !== "string") {
      this.excused.add(keyText([...data.table_id, data.name]));
    }
  }

  /** Guesses the identity of a file that does not parse from the lines that still look right. */
  private excuseUnreadable(path: string): void {
    const text = this.findings.source.read(path).toString().replaceAll("\0", "");
    for (const [, id = ""] of text.matchAll(/^[- ]*entity_id: *['"]?([\w-]+)/gm)) this.excused.add(id);
    const meta = Array.from(text.matchAll(/^- id: *['"]?(.*?)['"]?\r?\n +model: *(\w+)/gm), ([, id, model]) => ({
      id,
      model,
    }));
    const entity = toEntity(path, { "serdes/meta": meta });
    if (entity) this.excuse(entity);
  }
}
