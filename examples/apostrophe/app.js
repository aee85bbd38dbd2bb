const { randomUUID } = require('node:crypto');
const apostrophe = require('apostrophe');

module.exports = apostrophe({
  root: module,
  shortName: 'harbour',
  prefix: process.env.SITE_PREFIX,
  modules: {
    '@apostrophecms/db': { options: { defaultAdapter: 'sqlite' } },
    // A real site sets APOS_SESSION_SECRET, so that a restart signs nobody out.
    '@apostrophecms/express': { options: { session: { secret: randomUUID() } } },
    '@apostrophecms/i18n': {
      options: { locales: { en: { label: 'English' }, de: { label: 'Deutsch', prefix: '/de' } } },
    },
    'theme-scss': {
      options: {
        themeDir: 'theme',
        // Without this line, the page proposes the stylesheets that it finds in the theme.
        pairs: [{ scssPath: 'scss/main.scss', cssPath: 'css/main.css' }],
      },
    },
  },
});
