import type { JSX } from 'preact';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import type { Contrast } from './contrast.ts';

const MOST_SHOWN = 3;

/** Names the pairs of colours that the draft makes hard to read. It does not keep the admin from saving. */
export function ContrastHint({ weak }: { weak: readonly Contrast[] }): JSX.Element | null {
  const { t, language } = useLanguage();
  if (weak.length === 0) return null;
  // Rounded down, because 4.499 fails and must not read as 4.5.
  const format = (ratio: number): string => (Math.floor(ratio * 10) / 10).toLocaleString(language);
  return (
    <Notice tone="warning">
      <strong>{t('contrast.title')}</strong>
      {weak.slice(0, MOST_SHOWN).map(({ text, background, ratio, needed, sample }) => (
        <p key={text + background}>
          <span class="tscss-preview__swatch" style={{ color: text, background }} />
          {t('contrast.pair', { sample, text, background, ratio: format(ratio), needed: format(needed) })}
        </p>
      ))}
      {weak.length > MOST_SHOWN && <p>{t('contrast.more', { count: weak.length - MOST_SHOWN })}</p>}
    </Notice>
  );
}
