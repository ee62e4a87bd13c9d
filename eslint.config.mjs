import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import hooks from 'eslint-plugin-react-hooks';
import ts from 'typescript-eslint';

const TESTS = ['**/*.test.ts', '**/test/**/*.ts', 'e2e/**/*.ts', 'libs/testing/**/*.ts'];
const WIRING = ['@nestjs/*', '@nats-io/*', 'typeorm', 'pg', 'fastify'];

/** What each kind of project may import. No kind but the host may import a service. */
const LAYERS = {
  rules: ['rules'],
  tool: ['rules'],
  contracts: ['rules'],
  client: ['contracts'],
  console: ['client', 'contracts', 'rules'],
  platform: ['contracts'],
  service: ['platform', 'contracts', 'rules'],
  host: ['service', 'platform', 'contracts', 'tool'],
  cli: ['host', 'client', 'contracts', 'tool', 'rules'],
  testing: ['host', 'platform', 'client', 'contracts', 'tool', 'rules'],
  e2e: ['testing', 'platform', 'client', 'contracts', 'tool', 'rules'],
};

function boundaries(allow) {
  const depConstraints = Object.entries(LAYERS).map(([layer, uses]) => ({
    sourceTag: `type:${layer}`,
    onlyDependOnLibsWithTags: uses.map((used) => `type:${used}`),
    bannedExternalImports: ['rules', 'tool', 'contracts', 'client', 'console', 'cli'].includes(layer)
      ? WIRING
      : [],
  }));
  return ['error', { allow, depConstraints, checkDynamicDependenciesExceptions: ['#.*'] }];
}

export default defineConfig(
  { ignores: ['dist', '.nx', '.pacworks', 'coverage'] },
  js.configs.recommended,
  {
    files: ['**/*.js', '**/*.mjs'],
    languageOptions: {
      globals: { process: 'readonly', console: 'readonly', require: 'readonly', module: 'writable' },
    },
  },
  {
    files: ['**/*.ts', '**/*.tsx'],
    ignores: TESTS,
    extends: [ts.configs.strictTypeChecked],
    plugins: { '@nx': nx },
    languageOptions: {
      parserOptions: { project: './tsconfig.build.json', tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      '@nx/enforce-module-boundaries': boundaries([]),
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Readers return the `undefined` that reporting a mistake gives.
      '@typescript-eslint/no-confusing-void-expression': 'off',
      // Messages are classes for their validators' sake only; any object of their shape will do.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/no-misused-spread': 'off',
      '@typescript-eslint/no-extraneous-class': ['error', { allowEmpty: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      eqeqeq: 'error',
    },
  },
  {
    files: ['services/console/src/**/*.{ts,tsx}'],
    extends: [hooks.configs.flat.recommended],
    languageOptions: { parserOptions: { project: './services/console/tsconfig.json' } },
  },
  {
    files: TESTS,
    extends: [ts.configs.recommended],
    plugins: { '@nx': nx },
    rules: { '@nx/enforce-module-boundaries': boundaries(['#testing', '#toolchain']) },
  },
);
