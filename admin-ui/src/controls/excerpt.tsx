import type { JSX } from 'preact';
import type { Diagnostic } from '../../../src/shared/types/index.ts';
import { formatPosition } from '../format.ts';

/** Where a diagnostic points: its file, line and column, and the lines around them. */
export function Excerpt({ diagnostic }: { diagnostic: Diagnostic }): JSX.Element | null {
  if (diagnostic.file === null) return null;
  return (
    <figure class="tscss-excerpt">
      <figcaption class="tscss-excerpt__position">{formatPosition(diagnostic)}</figcaption>
      {diagnostic.frame && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: long lines scroll, and a keyboard must be able to scroll them.
        <pre class="tscss-excerpt__frame" tabIndex={0}>
          {diagnostic.frame.split('\n').map((row, index) => (
            <span key={index} class={row.startsWith('>') ? 'tscss-excerpt__culprit' : undefined}>
              {`${row}\n`}
            </span>
          ))}
        </pre>
      )}
    </figure>
  );
}
