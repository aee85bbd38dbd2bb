// The source transform is the compiler's internal hook. The design and the token probe are tested through the theme.
import { expect, onTestFinished, test } from 'vitest';
import { resolveConfig } from '../../src/compiler/config/index.ts';
import { Pool } from '../../src/compiler/engine/index.ts';
import { compileStylesheet } from '../../src/compiler/pipeline/index.ts';
import { createSite, MAIN } from '../support/site.ts';

function createCompile() {
  const site = createSite({ 'scss/main.scss': '@import "part"; a { top: $gap }', 'scss/_part.scss': '$gap: 1px;' });
  const pool = new Pool(site.dir);
  onTestFinished(() => pool.close());
  const config = resolveConfig({ root: site.themeDir, outputStyle: 'compressed' });
  const job = { source: MAIN.scssPath, target: MAIN.cssPath };
  return (...starts) =>
    compileStylesheet(pool, { ...config, transforms: starts.map((start) => ({ name: 'test', start })) }, job);
}

const editing = (editValue) => ({ transform: async () => ({ editValue }) });
const BLAME = { code: 'OVERRIDE_FAILED', name: '$gap' };

test('transforms change one value in turn, and an error in their text is blamed on them', async () => {
  const compile = createCompile();
  const doubling = () => editing((edit) => edit.wrap((value) => `2 * ${value}`));
  const assigning = (value) => () => editing((edit) => edit.assign(value, BLAME));
  expect((await compile(assigning('3px'), doubling)).sheet.css).toBe('a{top:6px}');
  const { error } = await compile(assigning('$absent'));
  expect(error.diagnostic).toMatchObject({ code: 'OVERRIDE_FAILED', file: 'scss/_part.scss', line: 1 });
});

test('a transform can look at the CSS, run Sass again and hand back what it has found', async () => {
  const { sheet } = await createCompile()(({ findings }) => ({
    ...editing((edit) => findings.before && edit.assign('5px', BLAME)),
    async runSass(run) {
      findings.before = (await run({ isRepeat: false })).css;
      return run({ isRepeat: true });
    },
  }));
  expect(sheet).toMatchObject({ css: 'a{top:5px}', findings: { before: 'a{top:1px}' } });
});

test('a fast run falls back if its copy cannot be written, but hides no bug', async () => {
  const compile = createCompile();
  // A rebuild's first start of Sass is its fast run.
  const failingOnce = (error) => () => {
    const errors = [error];
    return {
      sassStart() {
        if (errors.length > 0) throw errors.pop();
      },
    };
  };
  await compile();
  const diskFull = Object.assign(new Error('no space left on device'), { code: 'ENOSPC', syscall: 'write' });
  expect((await compile(failingOnce(diskFull))).sheet.css).toBe('a{top:1px}');
  await expect(compile(failingOnce(new TypeError('a bug')))).rejects.toThrow('a bug');
});
