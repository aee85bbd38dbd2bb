import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from './support/site.ts';

const SRC = path.join(PROJECT, 'src');
const FACES = ['index.ts', 'components.ts'];

/** The folders that each folder may import from. `.` is what all share. */
const MAY_IMPORT = {
  '.': [],
  compiler: ['.'],
  store: ['.', 'compiler'],
  theme: ['.', 'compiler', 'store'],
  components: ['.', 'compiler'],
  http: ['.', 'compiler', 'theme', 'components'],
  cli: ['.', 'compiler', 'theme', 'components', 'http'],
};

const folderOf = (file) => (FACES.includes(file) ? 'face' : file.includes(path.sep) ? file.split(path.sep)[0] : '.');

const imports = fs
  .readdirSync(SRC, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .flatMap((from) =>
    Array.from(
      fs
        .readFileSync(path.join(SRC, from), 'utf8')
        .matchAll(/(?:^(?:import|export)( type)? [^;']*from |import\()'(\.[^']*\.ts)'/gm),
      ([, type, to]) => ({
        from,
        to: path.join(from, '..', to),
        isType: type !== undefined,
      }),
    ),
  );

test('imports run one way between the folders', () => {
  expect(imports.length).toBeGreaterThan(500);
  const wrong = imports.filter(({ from, to, isType }) => {
    const [outer, inner] = [folderOf(from), folderOf(to)];
    // The shared types name the compiler's Diagnostic.
    if (outer === inner || outer === 'face' || (from === 'types.ts' && isType)) return false;
    return !MAY_IMPORT[outer].includes(inner);
  });
  expect(wrong).toEqual([]);
});

test('no file imports itself, however indirectly', () => {
  let left = imports.filter(({ isType }) => !isType);
  for (let before = 0; left.length !== before; ) {
    before = left.length;
    const importers = new Set(left.map(({ from }) => from));
    left = left.filter(({ to }) => importers.has(to));
  }
  expect(left).toEqual([]);
});
