import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const plugins = readdirSync(new URL('packages', import.meta.url)).filter((name) => name !== 'platform');
const anyPlugin = ['@faultline/*', '!@faultline/platform'];

/** Keeps imports pointing one way: runner → plugins → platform, and faults → system → machine and compiler. */
function forbid(files, group, message) {
  return {
    files,
    ignores: ['**/*.test.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] },
  };
}

function platformLayer(name, unknown) {
  return forbid(
    [`packages/platform/src/${name}/**`],
    ['@faultline/*', ...unknown.map((layer) => `../**/${layer}/*`)],
    `${name} knows nothing of ${[...unknown, 'plugins'].join(', ')} or the runner.`,
  );
}

export default defineConfig(
  globalIgnores(['**/dist/', '**/types/', '**/.turbo/']),
  js.configs.recommended,
  tseslint.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['**/src/**/*.ts', '**/guest/**/*.ts'],
    ignores: ['**/*.test.ts'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    // Kernel TypeScript has `asm` templates as statements, classes that are bare layouts, enums of computed offsets,
    // and variables that change only through their address.
    files: ['**/guest/**/*.ts'],
    rules: {
      '@typescript-eslint/no-unused-expressions': ['error', { allowTaggedTemplates: true }],
      '@typescript-eslint/prefer-literal-enum-member': 'off',
      '@typescript-eslint/no-extraneous-class': 'off',
      'prefer-const': 'off',
    },
  },
  platformLayer('support', ['machine', 'compiler', 'system', 'faults']),
  platformLayer('machine', ['compiler', 'system', 'faults', 'guest']),
  platformLayer('compiler', ['machine', 'system', 'faults']),
  platformLayer('system', ['faults']),
  platformLayer('faults', []),
  forbid(['packages/platform/guest/**'], anyPlugin, 'The platform is unaware of any plugin.'),
  plugins.map((name) =>
    forbid(
      [`packages/${name}/**`],
      [...anyPlugin, ...['platform', ...plugins].filter((other) => other !== name).map((other) => `../**/${other}/*`)],
      "A plugin imports the platform's public entry points, and never another plugin or the runner.",
    ),
  ),
  forbid(['apps/runner/{src,bin}/**'], anyPlugin, 'The runner finds plugins by name and holds no code for any.'),
);
