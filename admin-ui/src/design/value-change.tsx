import type { JSX } from 'preact';
import { Swatch } from '../controls/swatch.tsx';
import { useLanguage } from '../language.tsx';
import { inWords } from './wording.ts';

interface ValueChangeProps {
  readonly from: string | null | undefined;
  readonly to: string | null | undefined;
  /** What stands in for a value that is missing. */
  readonly none: string;
}

/** An old value and a new one, each with a swatch if it is a colour. */
export function ValueChange({ from, to, none }: ValueChangeProps): JSX.Element {
  return (
    <>
      {from ? <Value text={from} /> : none} → {to ? <Value text={to} /> : none}
    </>
  );
}

function Value({ text }: { text: string }): JSX.Element {
  const { t } = useLanguage();
  return (
    <code>
      <Swatch value={text} />
      {inWords(text, t)}
    </code>
  );
}
