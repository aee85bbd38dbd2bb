import { defineConfig } from 'vitest/config';
import { SELECTION } from './test/firefox/selection.ts';

/**
 * These start a browser, PostgreSQL or many processes, wait for real timers, or replace a module of Node.
 * `npm run test:quick` leaves them out.
 */
const SLOW = [
  'test/{browser,cli,express,hosts,release,servers}/**/*.test.ts',
  'test/store/{contract,native-module,postgres,replaced}.test.ts',
  'test/theme/{advice,compiling,history,input,model,postcss,processes,warnings,watch}.test.ts',
  'test/compiler/{engine,fast-run,importers,portable-url,targets}.test.ts',
  'test/http/{access,auto-compile,compression}.test.ts',
  'test/compiler/sass/*.test.ts',
  'test/design/model.test.ts',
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
      // Loading the libraries anew for each file would take a third of the time.
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: SLOW, isolate: false } },
      { extends: true, test: { name: 'slow', include: SLOW } },
      {
        extends: true,
        test: {
          name: 'firefox',
          include: Object.keys(SELECTION).map((file) => `test/browser/${file}`),
          env: { TEST_BROWSER: 'firefox' },
          setupFiles: 'test/firefox/setup.ts',
        },
      },
    ],
  },
});
