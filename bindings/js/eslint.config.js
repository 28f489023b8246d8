import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error", "no-var": "error" } },
  { files: ["lib/**", "web/**", "test/**"], languageOptions: { globals: { ...globals.browser, ...globals.worker } } },
  { files: ["*.js", "test/**"], languageOptions: { globals: globals.nodeBuiltin } },
  {
    // Document text is only ever shown as text.
    files: ["web/**"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML", "srcdoc"].map((property) => ({ property })),
      ],
    },
  },
];
