import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["artifacts", "**/vendor"] },
  js.configs.recommended,
  { files: ["src/**"], languageOptions: { globals: { ...globals.browser, uPlot: "readonly", preact: "readonly", preactHooks: "readonly" } } },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
];
