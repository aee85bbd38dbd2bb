import fs from 'node:fs';
import fc from 'fast-check';
import { initAsyncCompiler, Logger } from 'sass-embedded';
import { expect, onTestFinished, test } from 'vitest';
import { countFastRuns, createSite, MAIN } from '../support/site.ts';

const ENTRY = '@use "a"; @use "kit"; @import "b";';

/** The files that can answer the entry's imports. Each list runs from the strongest to the weakest. */
const FILES = [
  ...['scss/_a.scss', 'scss/a.scss', 'scss/a/_index.scss', 'first/_a.scss', '../second/_a.scss'],
  ...['scss/_b.import.scss', 'scss/_b.scss', 'scss/b.css', '../second/_b.scss'],
  ...['node_modules/kit/_c.scss', 'node_modules/kit/c/_index.scss'],
];
const START = ['../second/_a.scss', '../second/_b.scss', 'node_modules/kit/c/_index.scss'];

/** All have one length, so that size tells nothing. The first two give the same CSS, and the last gives an error. */
const TEXTS = ['x { top: 1px }', 'x {top: 1px}  ', 'x { top: 2px }', 'x { top: 3px }', 'x { top: $no }'];

const file = fc.constantFrom(...FILES, ...START);
const text = fc.constantFrom(...TEXTS, ...TEXTS.slice(0, -1));
const step = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.record({ kind: fc.constant('write'), file, text, date: fc.constantFrom(null, 1, 1000, 4e9) }),
  },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant('delete'), file: fc.constantFrom(...FILES, MAIN.cssPath) }) },
  {
    weight: 1,
    arbitrary: fc.record({ kind: fc.constant('style'), outputStyle: fc.constantFrom('compressed', 'expanded') }),
  },
  { weight: 1, arbitrary: fc.record({ kind: fc.constantFrom('restart', 'scribble') }) },
);

test('after any steps and a check, the CSS is what Sass alone compiles, and the version has moved once for each change', async () => {
  const sass = await initAsyncCompiler();
  onTestFinished(() => sass.dispose());
  const fastRuns = countFastRuns();

  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(step, { minLength: 1, maxLength: 3 }), { minLength: 6, maxLength: 12 }),
      async (rounds) => {
        const site = createSite({ 'scss/main.scss': ENTRY, 'node_modules/kit/_index.scss': '@use "c";' });
        for (const name of START) site.write(name, TEXTS[0]);
        const options = { loadPaths: ['first', '../second'] };
        let theme = await site.built(options);
        const model = { css: site.read(), moves: 0, outputStyle: 'compressed' };

        const perform = {
          write({ file, text, date }) {
            site.write(file, text);
            if (date) fs.utimesSync(site.at(file), date, date);
          },
          delete: ({ file }) => fs.rmSync(site.at(file), { force: true }),
          scribble: () => site.write(MAIN.cssPath, 'by hand'),
          async style({ outputStyle }) {
            model.outputStyle = outputStyle;
            await theme.updateSettings({ outputStyle });
          },
          async restart() {
            await theme.close();
            theme = await site.open(options);
          },
        };

        for (const steps of rounds) {
          for (const one of steps) await perform[one.kind](one);
          const [result] = await theme.compile();
          const loadPaths = [...options.loadPaths, 'node_modules'].map(site.at);
          const css = await sass
            .compileAsync(site.at(MAIN.scssPath), { loadPaths, style: model.outputStyle, logger: Logger.silent })
            .then(
              (compiled) => `${compiled.css}\n`,
              () => null,
            );
          if (css !== null && css !== model.css) Object.assign(model, { css, moves: model.moves + 1 });
          expect(site.read()).toBe(model.css);
          expect(result).toMatchObject({ state: css === null ? 'failed' : 'fresh', version: `1.0.${model.moves}` });
        }
        await theme.close();
      },
    ),
    { seed: 20_261_221, numRuns: 30 },
  );
  expect(fastRuns()).toBeGreaterThan(60);
});
