import { createFetchHandler } from 'theme-scss/fetch';

const styles = await createFetchHandler({
  themeDir: 'theme',
  pairs: [{ scssPath: 'scss/main.scss', cssPath: 'css/main.css' }],
  authorize: async (_request, { session }) => (await session.get('role')) === 'admin',
  checkOn: 'any-page',
  loginUrl: '/login',
  backUrl: '/',
});

export const onRequest = (context, next) => styles(context.request, () => next(), context);
