import { asMap, asText, lazy } from "../base/data.js";
import { dotted, type Key, keyText } from "../base/keys.js";
import { type Entity, toEntity } from "../content/entity.js";
import { explainSkipped } from "../content/skipped.js";
import { isEntityFile, SETTINGS_FILE } from "../content/tree.js";
import { keyOfDocument, readTreePath, type TreePath } from "../warehouse/layout.js";
import type { Tree } from "../warehouse/tree.js";
import { lineAt, YamlError } from "../yaml/error.js";
import { decodeYaml, parseYaml } from "../yaml/read.js";
import { YamlSyntax } from "../yaml/syntax.js";

const CONTROL_CHARACTER = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]/;

/** A file of a tree, parsed once for all the rules. */
export class CheckedFile {
  /** Whether files at this path are read: by the importer in a content tree, or by mbtree in a metadata tree. */
  readonly isRead: boolean;
  /** What its path stands for, in a metadata tree. */
  readonly place: TreePath | undefined;
  bytes: Buffer | undefined;
  /** Whether it is written as exports are. Such a file has no control character, rare escape or very long key. */
  isInCommonStyle = true;
  /** Undefined if the file is empty or does not parse. */
  data: unknown;
  error: YamlError | undefined;
  /** The line of the first key that occurs twice. */
  repeatedKey: number | undefined;
  /** Whether it has an unquoted scalar that was probably meant as text. */
  hasRetypedText = false;
  readonly entity: Entity | undefined;
  /** What a file of a metadata tree describes. */
  readonly key: Key | undefined;
  /** Throws if the file is not valid UTF-8 or UTF-16. */
  readonly text = lazy(() => (this.bytes ? decodeYaml(this.bytes) : ""));
  readonly syntax = lazy(() => new YamlSyntax(this.text()));

  constructor(
    readonly tree: Tree,
    readonly path: string,
  ) {
    this.place = this.isImported ? undefined : readTreePath(path);
    this.isRead = this.isImported ? this.isSettings || isEntityFile(path) : this.place !== undefined;
    if (this.isRead) this.parse(tree.source.read(path));
    this.entity = this.isImported && !this.isSettings ? toEntity(path, this.data) : undefined;
    const key = this.place && keyOfDocument(this.place.role, this.data);
    this.key = key && JSON.parse(keyText(key));
  }

  /** Whether the importer's limits apply. Metabase never imports a metadata tree. */
  get isImported(): boolean {
    return this.tree.kind === "content";
  }

  get isSettings(): boolean {
    return this.isImported && this.path === SETTINGS_FILE;
  }

  get name(): string | undefined {
    if (this.place || this.isSettings) return this.key && dotted(this.key);
    return this.entity?.name ?? asText(asMap(this.data).name);
  }

  /** The entity in a file that the importer would skip. */
  stray(): Entity | undefined {
    return this.isImported && !this.isRead ? explainSkipped(this.tree.source, this.path)?.entity : undefined;
  }

  private parse(bytes: Buffer): void {
    this.bytes = bytes;
    try {
      this.data = parseYaml(bytes, {
        onUncommonStyle: (text) => {
          this.isInCommonStyle = false;
          const control = text.search(CONTROL_CHARACTER);
          if (control >= 0) throw new YamlError("it holds a raw control character", lineAt(text, control));
        },
        onRepeatedKey: (line) => {
          this.repeatedKey = line;
        },
        onSurprise: () => {
          this.hasRetypedText = true;
        },
      });
    } catch (error) {
      if (!(error instanceof YamlError)) throw error;
      this.error = error;
    }
  }
}
