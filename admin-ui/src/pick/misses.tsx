import type { JSX } from 'preact';
import { useLanguage } from '../language.tsx';
import type { Miss } from './element-tokens.ts';

const TAGS = { img: 'img', input: 'img', svg: 'svg', canvas: 'canvas', video: 'video' } as const;

/** One sentence for each part of the picked element that no token reaches. */
export function Misses({ misses }: { misses: readonly Miss[] }): JSX.Element {
  const { t } = useLanguage();

  function reasonFor({ tag, origin }: Miss): string {
    if (tag) return t(`pick.why.${TAGS[tag as keyof typeof TAGS] ?? 'frame'}`);
    if (!origin) return t('pick.why.browser');
    const where = t(`origin.${origin.place}`, { name: origin.name });
    // While Pick is on, our own stylesheets have dyed values, which are not fit to be quoted.
    if (origin.place === 'theme') return t('pick.why.theme', { where });
    return t('pick.why.outside', { declaration: origin.text.replace(/(?<=data:.{20}).{40,}(?="\))/, '…'), where });
  }

  return (
    <>
      {misses.map((miss) => (
        <p key={miss.use} class="tscss-pick__miss">
          <strong>{t(`pick.use.${miss.use}`)}:</strong> {reasonFor(miss)}
        </p>
      ))}
    </>
  );
}
