import { hosted } from './design.ts';
import { hrefsIn, MAIN } from './site.ts';

export const THEME = '$c: #123456; $gap: 1px; a { color: $c; gap: $gap }';
export const PRINT = { scssPath: 'scss/print.scss', cssPath: 'css/print.css' };
export const [EARLY, MIDDLE, LATE] = ['2090-01-01T00:00:00Z', '2090-02-01T00:00:00Z', '2090-03-01T00:00:00Z'];

/** A host with two pairs, and the usual steps on its looks. */
export async function withLooks(options = {}) {
  const it = await hosted(THEME, { [PRINT.scssPath]: 'p { q: r }' }, { stored: [MAIN, PRINT], ...options });
  const id = await it.idOf('$c');
  const get = (headers = {}, url = '/') => it.app.inject({ url, headers });
  const cssFor = async (headers, url) => (await it.app.inject(hrefsIn((await get(headers, url)).body)[0])).body;
  return {
    ...it,
    get,
    cssFor,
    colorFor: async (headers, url) => /color:([^;]+)/.exec(await cssFor(headers, url))[1],
    look: (name, color, rest = {}) => it.theme.saveLook(name, { changes: { overrides: { [id]: color } }, ...rest }),
    async follow(name, options) {
      const { path } = await it.theme.shareLook(name, options);
      return { cookie: (await get({}, path)).headers['set-cookie'].split(';')[0] };
    },
  };
}
