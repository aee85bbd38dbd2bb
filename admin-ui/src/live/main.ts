// The script that a signed-in admin gets on the host's pages. It does nothing until `watch` is on.
import { listenForStatus } from '../events.ts';
import { showErrors } from './overlay.ts';
import { showStylesheets } from './swap.ts';

// In the preview frame the admin page decides which CSS is shown.
if (!window.frameElement?.hasAttribute('data-tscss-preview')) {
  const url = new URL(/* @vite-ignore */ 'api/events', import.meta.url);
  // The script's own URL names the look that its page is in.
  url.search = new URL(import.meta.url).search;
  url.searchParams.set('page', location.pathname);
  listenForStatus(url, ({ pairs, live }) => {
    if (live) showStylesheets(live.links);
    showErrors(live ? pairs.flatMap(({ error }) => error ?? []) : []);
  });
}
