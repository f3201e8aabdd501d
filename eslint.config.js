import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** The layers that each folder must not import. See docs/architecture.md. */
const forbiddenLayers = {
  kernels: ['models', 'offline', 'services', 'library', 'cli'],
  models: ['offline', 'services', 'library', 'cli'],
  offline: ['services', 'library', 'cli'],
  services: ['offline', 'library', 'cli'],
  library: ['cli'],
};

const layerRules = Object.entries(forbiddenLayers).map(([layer, forbidden]) => ({
  files: [`${layer}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
            message: `${layer}/ may not import ${forbidden.join(', ')}.`,
          },
          ...(layer === 'offline'
            ? []
            : [{ group: ['@duckdb/*'], message: 'Only offline/ loads DuckDB.' }]),
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist', 'build', 'var'] },
  js.configs.recommended,
  {
    files: ['**/*.ts', '**/*.tsx'],
    ignores: ['test/**', '*.config.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['test/**', '*.config.ts'], extends: [tseslint.configs.recommended] },
  layerRules,
);
