module.exports = [
  require("@eslint/js").configs.recommended,
  {
    languageOptions: { sourceType: "module", globals: require("globals").browser },
    rules: {
      // Users' text is never parsed as markup or code.
      "no-eval": "error",
      "no-new-func": "error",
      "no-restricted-properties": ["error", { property: "insertAdjacentHTML" }, { property: "outerHTML" }],
      "no-restricted-syntax": ["error", "AssignmentExpression[left.property.name='innerHTML']"],
      "no-irregular-whitespace": ["error", { skipTemplates: true, skipRegExps: true }],
      "no-unused-vars": ["error", { caughtErrors: "none", ignoreRestSiblings: true }],
    },
  },
];
