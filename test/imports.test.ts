import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from './support/site.ts';

const SRC = path.join(PROJECT, 'src');

/** The folders that each folder may import from. The files at the top are the package's faces, and may import all. */
const MAY_IMPORT = {
  shared: [],
  files: ['shared'],
  compiler: ['shared', 'files'],
  store: ['shared', 'files', 'compiler'],
  theme: ['shared', 'files', 'compiler', 'store'],
  components: ['shared', 'files', 'compiler'],
  http: ['shared', 'files', 'compiler', 'theme'],
  hosts: ['shared', 'files', 'compiler', 'theme', 'components', 'http'],
  cli: ['shared', 'files', 'compiler', 'theme', 'components', 'http', 'hosts'],
};

/** Inside the compiler, a folder may import only from those with a lower number. */
const LEVELS = { syntax: 0, config: 1, design: 2, load: 3, engine: 3, pipeline: 4, build: 5, 'index.ts': 6 };

const files = fs
  .readdirSync(SRC, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.replaceAll(path.sep, '/'));

/** Imports of types count too. */
const imports = files.flatMap((from) =>
  Array.from(
    fs.readFileSync(path.join(SRC, from), 'utf8').matchAll(/(?:from |import\()'(\.[^']*\.ts)'/g),
    ([, to]) => ({ from, to: path.posix.join(from, '..', to) }),
  ),
);
const partsOf = ({ from, to }) => [from.split('/'), to.split('/')];

test('imports run one way between the folders', () => {
  expect(imports.length).toBeGreaterThan(500);
  const wrong = imports.filter((one) => {
    const [[outer, below], [inner]] = partsOf(one);
    return below !== undefined && outer !== inner && !MAY_IMPORT[outer].includes(inner);
  });
  expect(wrong).toEqual([]);
});

test('imports run one way inside the compiler', () => {
  const wrong = imports.filter((one) => {
    const [[outer, from], [inner, to]] = partsOf(one);
    return outer === 'compiler' && inner === 'compiler' && from !== to && !(LEVELS[to] < LEVELS[from]);
  });
  expect(wrong).toEqual([]);
});

test('other code enters the compiler through the index of one of its folders', () => {
  const entering = imports.filter(({ from, to }) => to.startsWith('compiler/') && !from.startsWith('compiler/'));
  const doors = ['build', 'config', 'design', 'engine', 'load', 'pipeline', 'syntax'].map(
    (name) => `compiler/${name}/index.ts`,
  );
  expect([...new Set(entering.map(({ to }) => to))].sort()).toEqual(doors);
});

test('no file imports itself, however indirectly', () => {
  let left = imports;
  for (let before = 0; left.length !== before; ) {
    before = left.length;
    const [importers, imported] = [new Set(left.map(({ from }) => from)), new Set(left.map(({ to }) => to))];
    left = left.filter(({ from, to }) => importers.has(to) && imported.has(from));
  }
  expect(left).toEqual([]);
});

test('no folder has more than 16 files', () => {
  const folders = files.map((file) => path.dirname(file));
  expect([...new Set(folders)].filter((folder) => folders.filter((one) => one === folder).length > 16)).toEqual([]);
});
