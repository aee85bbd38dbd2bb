import { defineConfig } from 'vite';
import { type Language, topicsOf } from '../src/shared/messages.ts';

const OUT_DIR = '../dist/admin';

function overlayWords(language: Language): Record<string, string> {
  const page = Object.assign({}, ...topicsOf(language).map((topic) => topic.page));
  return { title: page['live.title'], hint: page['live.hint'], dismiss: page.dismiss };
}

export default defineConfig({
  // The host chooses the page's address, so the server completes these relative URLs.
  base: './',
  // Named exports let the bundler drop the server's half of each locale file.
  json: { namedExports: true, stringify: false },
  define: { OVERLAY_WORDS: JSON.stringify({ en: overlayWords('en'), de: overlayWords('de') }) },
  // Two builds, in this order, so that the page and live.js share source but no chunk.
  builder: {},
  environments: {
    client: { build: { outDir: OUT_DIR, emptyOutDir: true, modulePreload: false } },
    live: {
      consumer: 'client',
      build: {
        outDir: OUT_DIR,
        emptyOutDir: false,
        modulePreload: false,
        rolldownOptions: { input: { live: 'src/live/main.ts' }, output: { entryFileNames: 'live.js' } },
      },
    },
  },
});
