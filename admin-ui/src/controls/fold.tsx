import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { hrefOf } from '../route.ts';
import { reveal } from './focus.ts';
import { Icon } from './icon.tsx';

interface FoldProps {
  /** The link `#/<name>` opens the fold. */
  readonly name: string;
  readonly title: string;
  readonly hint: string;
  readonly children: ComponentChildren;
}

/** A part of the overview that is seldom needed, and so is closed at first. The browser's search finds what is in it. */
export function Fold({ name, title, hint, children }: FoldProps): JSX.Element {
  const id = `tscss-${name}`;

  useLayoutEffect(() => {
    function follow(): void {
      if (location.hash !== `#/${name}`) return;
      const summary = document.getElementById(id);
      reveal(summary);
      summary?.focus();
      summary?.scrollIntoView();
      // A link to the address that the page already has would do nothing the next time.
      location.replace(hrefOf('overview'));
    }
    follow();
    window.addEventListener('hashchange', follow);
    return () => window.removeEventListener('hashchange', follow);
  }, [name]);

  return (
    <details class="tscss-card tscss-fold">
      <summary id={id} class="tscss-fold__summary">
        <h2 class="tscss-fold__title">{title}</h2>
        <span class="tscss-fold__hint">{hint}</span>
        <Icon name="unfold" />
      </summary>
      {children}
    </details>
  );
}
