import { randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import next from 'next';
import { createMiddleware } from 'theme-scss/middleware';

const port = Number(process.env.PORT || 3000);
const adminToken = process.env.TSCSSCOMPILER_ADMIN_TOKEN || randomBytes(24).toString('base64url');

const app = next({ dev: process.env.NODE_ENV !== 'production', hostname: '127.0.0.1', port });
await app.prepare();
const handle = app.getRequestHandler();

const styles = await createMiddleware({
  themeDir: 'theme',
  pairs: [
    { scssPath: 'scss/main.scss', cssPath: 'css/main.css' },
    { scssPath: 'scss/admin.scss', cssPath: 'css/admin.css', context: 'admin' },
  ],
  // After the first page, Next navigates by fetch. This makes those requests start a check too.
  checkOn: 'any-page',
  backUrl: '/admin',
  // A site with users passes `authorize: (request) => …` instead.
  adminToken,
});

const server = createServer((request, response) => styles(request, response, () => handle(request, response)));

server.listen(port, '127.0.0.1', () => {
  console.log(`Sign in at http://127.0.0.1:${port}/admin/scss/sign-in?token=${encodeURIComponent(adminToken)}`);
});
