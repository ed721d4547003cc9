// `npm run docs`
import { writeFileSync } from "node:fs";
import { generatedFiles } from "./docs/generated-docs.ts";

for (const [file, text] of await generatedFiles()) writeFileSync(file, text);
