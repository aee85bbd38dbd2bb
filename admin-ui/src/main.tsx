import { render } from 'preact';
import { App } from './app.tsx';
import { LanguageProvider } from './language.tsx';
import { ToastProvider } from './shell/toasts.tsx';
import './styles/main.scss';

render(
  <LanguageProvider>
    <ToastProvider>
      <App />
    </ToastProvider>
  </LanguageProvider>,
  document.getElementById('tscss-app') ?? document.body,
);
