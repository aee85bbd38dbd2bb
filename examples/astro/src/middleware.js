import { createFetchHandler } from 'theme-scss/fetch';

const styles = await createFetchHandler({
  themeDir: 'theme',
  pairs: [{ scssPath: 'scss/main.scss', cssPath: 'css/main.css' }],
  authorize: async (_request, { session }) => (await session.get('role')) === 'admin',
  checkOn: 'any-page',
  loginUrl: '/login',
  backUrl: '/',
});

// A prerendered page would keep the version of its build for good, so its link stays as the layout wrote it.
export const onRequest = (context, next) => (context.isPrerendered ? next() : styles(context.request, next, context));
