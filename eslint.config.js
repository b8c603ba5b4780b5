import js from "@eslint/js";
import globals from "globals";

// These are older than the checks, and are covered by the browser tests alone.
const UNCHECKED = ["answer", "api", "app", "chooser", "dom", "grid", "limits", "reading", "remedies", "replies", "store", "table", "tasks"];

export default [
  { ignores: [".venv", "src/fairfill/files", ...UNCHECKED.map((name) => `src/fairfill/web/static/${name}.js`)] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
];
