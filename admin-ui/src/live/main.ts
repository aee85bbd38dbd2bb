// The script that a signed-in admin gets on the host's pages while `watch` is on.
import { listenForStatus } from '../events.ts';
import { showErrors } from './overlay.ts';
import { swapStylesheet } from './swap.ts';

// In the preview frame the admin page decides which CSS is shown.
if (!window.frameElement?.hasAttribute('data-tscss-preview')) {
  listenForStatus(new URL(/* @vite-ignore */ 'api/events', import.meta.url), ({ pairs }) => {
    for (const { url } of pairs) swapStylesheet(url);
    showErrors(pairs.flatMap(({ error }) => error ?? []));
  });
}
