import { render } from 'preact';
import { App } from './app.tsx';
import { LanguageProvider } from './language.tsx';
import './styles/main.scss';

render(
  <LanguageProvider>
    <App />
  </LanguageProvider>,
  document.getElementById('tscss-app') ?? document.body,
);
