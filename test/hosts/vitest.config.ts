import { defineConfig } from 'vitest/config';

/** The tests of the example projects. `.ci/hosts` installs each project and runs its test; `npm test` does not. */
export default defineConfig({
  test: {
    include: ['test/hosts/*.host.ts'],
    // A host may build its own pages before it listens. These limits only catch a hang.
    testTimeout: 120_000,
    hookTimeout: 600_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
