import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig(
  js.configs.recommended,
  {
    files: ["**/*.ts"],
    extends: typescript.configs.recommendedTypeChecked,
    languageOptions: { parserOptions: { projectService: true } },
  },
  {
    files: ["tests/peers/*.mjs"],
    languageOptions: { globals: { Buffer: false, clearTimeout: false, process: false, setTimeout: false } },
  },
);
