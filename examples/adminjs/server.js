import { randomBytes } from 'node:crypto';
import AdminJSFastify from '@adminjs/fastify';
import AdminJS, { ComponentLoader } from 'adminjs';
import Fastify from 'fastify';
import themeScss from 'theme-scss';
import { walks } from './walks.js';

const EMAIL = 'admin@example.com';
const PASSWORD = process.env.ADMIN_PASSWORD || randomBytes(12).toString('base64url');

const app = Fastify({ logger: { level: 'warn' } });

const componentLoader = new ComponentLoader();
const admin = new AdminJS({
  componentLoader,
  resources: [walks],
  pages: { styles: { icon: 'Droplet', component: componentLoader.add('StylesPage', './styles-page') } },
});
const login = {
  authenticate: (email, password) => (email === EMAIL && password === PASSWORD ? { email } : null),
  cookiePassword: randomBytes(32).toString('hex'),
};
// A rolling session is saved with every response, so a call that is under way would undo a logout.
await AdminJSFastify.buildAuthenticatedRouter(admin, login, app, { rolling: false });

// This comes after AdminJS, whose session `authorize` reads.
await app.register(themeScss, {
  themeDir: 'theme',
  dataDir: 'data',
  pairs: [{ scssPath: 'scss/main.scss', cssPath: 'css/main.css' }],
  authorize: (request) => Boolean(request.session?.adminUser),
  // Below /admin, AdminJS would take a call of the page for the place to return to after its login.
  pagePath: '/styles',
  loginUrl: admin.options.loginPath,
  // AdminJS loads one document, and fetches every later screen from its API.
  checkOn: 'any-page',
});

// The page names no stylesheet: the plugin adds the link.
app.get('/', (_request, reply) =>
  reply.type('text/html').send('<!doctype html><html lang="en"><head><title>Walks</title></head><h1>Walks</h1></html>'),
);

const origin = await app.listen({ port: Number(process.env.PORT || 3000) });
console.log(`Site: ${origin}/\nAdmin: ${origin}/admin, as ${EMAIL} with the password ${PASSWORD}`);
