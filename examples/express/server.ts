import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import compression from 'compression';
import express from 'express';
import { createMiddleware } from 'theme-scss/middleware';

const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const adminToken = process.env.TSCSSCOMPILER_ADMIN_TOKEN || randomBytes(24).toString('base64url');

const styles = await createMiddleware({
  themeDir: here('theme'),
  dataDir: here('data'),
  pairs: [{ scssPath: 'scss/main.scss', cssPath: 'css/main.css' }],
  // A site with users passes `authorize: (request) => request.session.isAdmin === true` instead.
  adminToken,
});

const app = express();
app.use(compression());
app.use(styles);
// The page names no stylesheet: the middleware adds the link.
app.use(express.static(here('public')));

const server = app.listen(Number(process.env.PORT || 3000), '127.0.0.1');
await once(server, 'listening');
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => server.close(() => styles.close()).closeAllConnections());
}

const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
console.log(`
  Site     ${origin}/
  Sign in  ${origin}/admin/scss/sign-in?token=${encodeURIComponent(adminToken)}

  Change $brand in examples/express/theme/scss/main.scss, reload the admin page, then reload the site.
`);
