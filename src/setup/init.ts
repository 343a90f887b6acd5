import { resolve } from "node:path";
import { MbtreeError } from "../base/errors.js";
import { chooseTrees, currentTrees, isPath, planSettings, settingsFolder } from "./choose-trees.js";
import { planHook } from "./hook.js";
import { planMergeDriver } from "./merge-driver.js";
import { Repository } from "./repository.js";
import { planWorkflow } from "./workflow.js";

export interface InitOptions {
  /** The working folder by default. */
  folder?: string;
  /** The trees, if they cannot be found or are to replace those in `mbtree.yaml`. */
  content?: string;
  metadata?: string;
  /** Also write the pre-commit hook, and the pull-request workflow. */
  hook?: boolean;
  workflow?: boolean;
  dryRun?: boolean;
}

export interface InitResult {
  /** What was set up or repaired, in words. */
  done: string[];
  /** What is left for the user to do. The setup is complete only if this is empty. */
  warnings: string[];
}

/** Writes `mbtree.yaml` and sets git up, or repairs what is out of date. A second run changes nothing. */
export async function init(options: InitOptions = {}): Promise<InitResult> {
  const { hook = false, workflow = false } = options;
  const repository = new Repository(settingsFolder(resolve(options.folder ?? ".")));
  const { steps, warnings } = repository;
  const before = currentTrees(repository.folder);
  const trees = chooseTrees(repository, options, before);
  planSettings(repository, trees, before);
  if (repository.gitFolder) {
    if (isPath(trees.content)) planMergeDriver(repository, trees.content, before?.content);
    planHook(repository, trees, hook);
    planWorkflow(repository, trees, workflow);
  } else if (hook || workflow) {
    throw new MbtreeError("This is not a git repository. Run git init first.");
  } else {
    warnings.push(
      "This is not a git repository, so the merge driver was not set up. Run git init, then mbtree init again.",
    );
  }
  for (const step of options.dryRun ? [] : steps) await step.run();
  return { done: steps.map(({ what }) => what), warnings };
}
