import { render } from 'preact';
import { App } from './app.tsx';
import { ignoreStrayDoubleClicks } from './controls/double-click.ts';
import { LanguageProvider } from './language.tsx';
import './styles/main.scss';

ignoreStrayDoubleClicks();
render(
  <LanguageProvider>
    <App />
  </LanguageProvider>,
  document.getElementById('tscss-app') ?? document.body,
);
