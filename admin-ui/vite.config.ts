import { defineConfig } from 'vite';

export default defineConfig({
  // The host chooses the page's address, so the server completes these relative URLs.
  base: './',
  // Named exports let the bundler drop the server's half of each locale file.
  json: { namedExports: true, stringify: false },
  build: { outDir: '../dist/admin', emptyOutDir: true, modulePreload: false },
});
