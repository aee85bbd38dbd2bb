import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT } from './support/site.ts';

const SRC = path.join(PROJECT, 'src');

const BASE = ['shared', 'files', 'compiler'];
const SITE = [...BASE, 'store', 'site'];
const DESIGN = [...SITE, 'journal', 'design'];
const THEME = [...DESIGN, 'studio', 'setup', 'service.ts', 'theme.ts'];

/** What each layer may import. The package's two entry points may import all. */
const MAY_IMPORT = {
  shared: [],
  files: ['shared'],
  compiler: BASE,
  store: BASE,
  site: SITE,
  setup: SITE,
  journal: SITE,
  design: DESIGN,
  studio: DESIGN,
  'service.ts': SITE,
  'theme.ts': THEME,
  components: BASE,
  http: THEME,
  hosts: [...THEME, 'components', 'http'],
  cli: [...THEME, 'components', 'http', 'hosts'],
};
const ENTRY_POINTS = ['index.ts', 'components.ts'];

const files = fs
  .readdirSync(SRC, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.replaceAll(path.sep, '/'));
const textOf = (file) => fs.readFileSync(path.join(SRC, file), 'utf8');

/** Imports of types count too. `isStatic` says whether the import loads its file with the importer. */
const imports = files.flatMap((from) =>
  Array.from(
    textOf(from).matchAll(/(?:^(?:import|export) (type )?[^;]*?|(import\())'(\.[^']*\.ts)'/gm),
    ([, isType, isCall, to]) => ({ from, to: path.posix.join(from, '..', to), isStatic: !isType && !isCall }),
  ),
);
const layerOf = (file) => file.split('/')[0];
const arrows = (some) => some.map(({ from, to }) => `${from} -> ${to}`);

/** The edges that lie on a circle, where `nodesOf` gives the two nodes of each. */
function onCircles(edges, nodesOf) {
  const next = new Map();
  for (const [from, to] of edges.map(nodesOf)) next.set(from, (next.get(from) ?? new Set()).add(to));
  return edges.filter((edge) => {
    const [from, to] = nodesOf(edge);
    const reached = new Set([to]);
    for (const node of reached) for (const further of next.get(node) ?? []) reached.add(further);
    return from !== to && reached.has(from);
  });
}

test('imports run one way between the layers', () => {
  expect(imports.length).toBeGreaterThan(1500);
  const wrong = imports.filter(({ from, to }) => {
    const [outer, inner] = [layerOf(from), layerOf(to)];
    return outer !== inner && !ENTRY_POINTS.includes(from) && !MAY_IMPORT[outer].includes(inner);
  });
  expect(arrows(wrong)).toEqual([]);
});

test('the studio and set-up load on first use', () => {
  const entering = imports.filter(({ from, to }) => /^(studio|setup)\//.test(to) && layerOf(from) !== layerOf(to));
  expect(entering.length).toBeGreaterThan(0);
  expect(arrows(entering.filter(({ isStatic }) => isStatic))).toEqual([]);
});

test('no folders form a circle, at any depth', () => {
  // In each folder, a subfolder is one node with all that is below it, and the loose files together are another.
  const folders = [...new Set(files.map((file) => path.posix.dirname(file)))].filter((folder) => folder !== '.');
  const wrong = folders.flatMap((folder) => {
    const inside = imports.filter(({ from, to }) => from.startsWith(`${folder}/`) && to.startsWith(`${folder}/`));
    const nodeOf = (file) => path.posix.dirname(file.slice(folder.length + 1)).split('/')[0];
    return onCircles(inside, ({ from, to }) => [nodeOf(from), nodeOf(to)]);
  });
  expect(arrows(wrong)).toEqual([]);
});

test('no file imports itself, however indirectly', () => {
  expect(arrows(onCircles(imports, ({ from, to }) => [from, to]))).toEqual([]);
});

test('imports run one way inside the compiler', () => {
  // A folder may import only from those with a lower number.
  const levels = { syntax: 0, config: 1, load: 2, engine: 2, pipeline: 3, build: 4, 'index.ts': 5 };
  const wrong = imports.filter((one) => {
    const [[outer, from], [inner, to]] = [one.from.split('/'), one.to.split('/')];
    return outer === 'compiler' && inner === 'compiler' && from !== to && !(levels[to] < levels[from]);
  });
  expect(arrows(wrong)).toEqual([]);
});

test('other code enters the compiler through the index of one of its folders', () => {
  const entering = imports.filter(({ from, to }) => layerOf(to) === 'compiler' && layerOf(from) !== 'compiler');
  const doors = ['build', 'config', 'engine', 'load', 'pipeline', 'syntax'].map((name) => `compiler/${name}/index.ts`);
  expect([...new Set(entering.map(({ to }) => to))].sort()).toEqual(doors);
});

test('the compiler knows nothing of anchors and uploads', () => {
  expect(files.filter((file) => layerOf(file) === 'compiler' && /anchor|upload/i.test(textOf(file)))).toEqual([]);
});
