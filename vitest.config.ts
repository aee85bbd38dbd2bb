import { defineConfig } from 'vitest/config';

/** These start a browser, PostgreSQL or many processes, or wait for real timers. `npm run test:quick` leaves them out. */
const SLOW = [
  'test/{browser,cli,release,servers}/**/*.test.ts',
  'test/store/{contract,native-module,postgres,replaced}.test.ts',
  'test/theme/{input,model,processes,warnings,watch}.test.ts',
  'test/compiler/{engine,importers,targets}.test.ts',
  'test/http/auto-compile.test.ts',
  'test/docs.test.ts',
];

export default defineConfig({
  test: {
    // Tests start compilers, browsers and servers. These limits only catch a hang; no test measures speed.
    testTimeout: 90_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000 } },
    maxWorkers: '100%',
    unstubEnvs: true,
    projects: [
      // Its files share a process, which spares each of them loading the sources again.
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: SLOW, isolate: false } },
      { extends: true, test: { name: 'slow', include: SLOW } },
    ],
  },
});
