'use strict';

module.exports = {
  roots: ['<rootDir>/libs', '<rootDir>/services', '<rootDir>/e2e', '<rootDir>/faults'],
  testMatch: ['**/*.test.ts'],
  // Its cluster of twenty processes needs the machine to itself: npm run test:faults.
  testPathIgnorePatterns: ['/node_modules/', '<rootDir>/e2e/faults.test.ts'],
  testTimeout: 120_000,
  // One more than the two cores that the tests are made for, since many wait.
  maxWorkers: 3,
  // A worker with a large heap takes more than Jest's half second to end.
  workerGracefulExitTimeout: 5000,
  testSequencer: '<rootDir>/scripts/test-order.js',
  globalSetup: '<rootDir>/libs/testing/src/before-all.ts',
  setupFilesAfterEnv: ['<rootDir>/libs/testing/src/seed.ts'],
  globalTeardown: '<rootDir>/libs/testing/src/after-all.ts',
  moduleNameMapper: {
    '^#services/([a-z-]+)$': '<rootDir>/services/$1/src/index.ts',
    '^#(?!crypto$)([a-z0-9-]+)$': '<rootDir>/libs/$1/src/index.ts',
  },
  transform: {
    '\\.[jt]s$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2022',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
        },
      },
    ],
  },
  // These packages ship only as ES modules, which Jest cannot load untransformed.
  transformIgnorePatterns: ['/node_modules/(?!(@nestjs|@noble|path-to-regexp|cookie|content-disposition)/)'],
};
