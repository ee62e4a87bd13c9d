import type * as FastCheck from 'fast-check';

// Each run of the tests draws the same cases, and FUZZ_SEED draws others. Only files that use fast-check load it.
jest.doMock('fast-check', () => {
  const fc = jest.requireActual<typeof FastCheck>('fast-check');
  fc.configureGlobal({ seed: Number(process.env.FUZZ_SEED ?? 1983) });
  return fc;
});
