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
    // The marks that the trace adds to fonts are not the theme's.
    const declaration = origin.text.replace(/, tscss-font-\d+/g, '').replace(/(?<=data:[^)]{20}).{40,}(?="\))/, '…');
    return t(origin.place === 'theme' ? 'pick.why.theme' : 'pick.why.outside', { declaration, where });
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
