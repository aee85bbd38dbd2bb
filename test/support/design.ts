import { expect } from 'vitest';
import { ADMIN, createSite, MAIN } from './site.ts';

export const PINK = '#e91e63';

/** A built site with one entry, and the usual steps on its design. */
export async function designed(scss, files = {}, options = {}, pairs = [MAIN]) {
  const site = createSite({ [MAIN.scssPath]: scss, ...files });
  const theme = await site.built(options, pairs);
  return { site, theme, ...stepsOn(site, theme) };
}

/** The same behind a host. `call` asks its API, as an admin unless it is told otherwise. */
export async function hosted(scss, files = {}, options = {}) {
  const site = createSite({ [MAIN.scssPath]: scss, ...files });
  const app = await site.host(options);
  const call = (method, path, payload, headers = ADMIN) =>
    app.inject({ method, url: `/admin/scss/api/${path}`, payload, headers });
  return { site, app, theme: app.themeScss, call, ...stepsOn(site, app.themeScss) };
}

export function stepsOn(site, theme) {
  /** The id of the first token that has this name, or that the function accepts. */
  async function idOf(which) {
    const isName = typeof which === 'string';
    const token = (await theme.tokens(isName ? which : '')).find(isName ? ({ name }) => name === which : which);
    expect(token, `the token ${which}`).toBeDefined();
    return token.id;
  }
  /** Adds overrides by their ids, publishes, and gives the CSS. */
  async function add(overrides) {
    await theme.updateSettings({ overrides: { ...(await theme.state()).settings.overrides, ...overrides } });
    return css();
  }
  async function css() {
    await theme.compile();
    return site.read().trim();
  }
  /** The warnings with this code, on any pair or on the site. */
  async function warnings(code = 'OVERRIDE_NOT_APPLIED') {
    const state = await theme.state();
    return [...state.warnings, ...state.pairs.flatMap((pair) => pair.warnings)].filter((one) => one.code === code);
  }
  return { idOf, add, css, warnings, set: async (which, value) => add({ [await idOf(which)]: value }) };
}
