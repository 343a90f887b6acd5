import { command } from "../command.js";
import { onProgress, print } from "../terminal.js";

export default command("validate-schema", ["--folder content"])
  .option("--folder <path>", "the tree to check", ".")
  .action(async ({ folder }: { folder: string }) => {
    const [{ validateSchema }, { fileFrom }] = await Promise.all([
      import("../../validate/validate.js"),
      import("../../report/findings.js"),
    ]);
    const result = await validateSchema({ folder, onProgress });
    for (const { file, line, message } of result.findings) {
      print(`FAIL  ${fileFrom(".", result.root, file)}:${line} ${message}`);
    }
    print(`${result.passed} passed, ${result.failed} failed`);
    if (result.failed > 0) process.exitCode = 1;
  });
