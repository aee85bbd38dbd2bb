import node from '@astrojs/node';
import { defineConfig } from 'astro/config';

export default defineConfig({
  // Middleware runs only for pages that are rendered on demand.
  output: 'server',
  adapter: node({ mode: 'standalone' }),
  // Astro's origin check refuses the site's own forms unless it knows the site's host names.
  security: { allowedDomains: [{ hostname: 'localhost' }] },
});
