// Lints a GitHub workflow: node actionlint.mjs FOLDER_WITH_NODE_MODULES WORKFLOW
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";

const [folder, workflow] = process.argv.slice(2);
const lint = await createRequire(resolve(folder, "index.js"))("actionlint").createLinter();
// This build of actionlint is older than GitHub's `vars` context.
const problems = lint(readFileSync(workflow, "utf8"), workflow).filter(
  ({ message }) => !message.startsWith('undefined variable "vars"'),
);
for (const { file, line, message } of problems) console.error(`${file}:${line}: ${message}`);
process.exit(problems.length === 0 ? 0 : 1);
