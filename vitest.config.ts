import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { SELECTION } from './test/firefox/selection.ts';

/** These replace a module of Node, so each needs a process of its own. */
const ISOLATED = ['test/compiler/portable-url.test.ts'];

/** These start a browser, PostgreSQL or many processes, or wait for real timers. `npm run test:quick` leaves them out. */
const SLOW = [
  'test/{browser,cli,express,hosts,release,servers}/**/*.test.ts',
  'test/store/{contract,native-module,postgres,replaced}.test.ts',
  'test/theme/{advice,compiling,history,input,model,postcss,processes,warnings,watch}.test.ts',
  'test/compiler/{engine,fast-run,importers,targets}.test.ts',
  'test/http/{access,auto-compile,compression}.test.ts',
  'test/compiler/sass/*.test.ts',
  'test/design/model.test.ts',
  'test/docs.test.ts',
];

const FRESH_MODULES = 'test/support/fresh-modules.ts';

export default defineConfig({
  test: {
    // Tests start compilers, browsers and servers. These limits only catch a hang; no test measures speed.
    testTimeout: 90_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000 } },
    // The one extra worker uses the time in which others wait for a timer, a lock or a browser.
    maxWorkers: availableParallelism() + 1,
    unstubEnvs: true,
    // Files share a process, since loading the libraries anew would cost each file about two seconds.
    isolate: false,
    // Node loads the built package itself, as it does for a user.
    server: { deps: { external: [/\/dist\/.*\.js$/] } },
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: [...SLOW, ...ISOLATED] } },
      { extends: true, test: { name: 'slow', include: SLOW, setupFiles: FRESH_MODULES } },
      { extends: true, test: { name: 'isolated', include: ISOLATED, isolate: true } },
      {
        extends: true,
        test: {
          name: 'firefox',
          include: Object.keys(SELECTION).map((file) => `test/browser/${file}`),
          env: { TEST_BROWSER: 'firefox' },
          setupFiles: [FRESH_MODULES, 'test/firefox/setup.ts'],
        },
      },
    ],
  },
});
