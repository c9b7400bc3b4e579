// Paths are relative to the repository's root, from which `npm run check` calls ESLint.

import js from '@eslint/js';
import globals from 'globals';

const markupSinks = ['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
  property,
  message: 'Build elements with ui/dom.js, which inserts strings as text.',
}));

export default [
  js.configs.recommended,
  {
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-eval': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
      'no-restricted-properties': ['error', ...markupSinks],
    },
  },
  { files: ['web/src/**'], languageOptions: { globals: globals.browser } },
  { files: ['web/*.js'], languageOptions: { globals: globals.node } },
  {
    files: ['tests/browser/**'],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
];
