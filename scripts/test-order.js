'use strict';
// Jest's order of test files: the long ones first, so that the last to end is short.

/** These also spend long waiting for what they have killed, which is best done while others keep the cores busy. */
const LONGEST = /(crashes|console|restart|resilience|backup|package|stored|tutorial)\.test\.ts$/;

function rank({ path }) {
  if (LONGEST.test(path)) return 0;
  return path.includes('/e2e/') ? 1 : 2;
}

module.exports = class {
  sort(tests) {
    return tests.toSorted((a, b) => rank(a) - rank(b) || a.path.localeCompare(b.path));
  }

  cacheResults() {}
};
