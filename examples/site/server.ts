import { randomBytes } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { createSite } from './site.ts';

const port = Number(process.env.PORT || 3000);
if (!Number.isInteger(port) || port < 0 || port > 65535) {
  console.error(`PORT must be a number from 0 to 65535, not "${process.env.PORT}".`);
  process.exit(2);
}

const adminToken = process.env.TSCSSCOMPILER_ADMIN_TOKEN || randomBytes(24).toString('base64url');
const app = await createSite({
  themeDir: fileURLToPath(new URL('theme', import.meta.url)),
  dataDir: fileURLToPath(new URL('data', import.meta.url)),
  adminToken,
});
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => app.close());

try {
  const origin = await app.listen({ host: '127.0.0.1', port });
  console.log(`
  Site     ${origin}/
  Sign in  ${origin}/admin/scss/sign-in?token=${encodeURIComponent(adminToken)}

  Change $primary in examples/site/theme/scss/_variables.scss, reload the admin page, then reload the site.
`);
} catch (error) {
  await app.close();
  if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
  console.error(`Port ${port} is taken. Choose another one: PORT=${port + 1} npm start`);
  process.exitCode = 1;
}
