import type { JSX } from 'preact';
import { Notice } from '../controls/notice.tsx';
import { useLanguage } from '../language.tsx';
import { familyOf, firstFamily, isInstalled, isSameFont, plainFace, SYSTEM_STACKS } from './fonts.ts';
import { UploadButton } from './upload-button.tsx';
import type { Uploads } from './uploads.ts';

interface FontListProps {
  /** The name of the token. */
  readonly name: string;
  readonly uploads: Uploads;
  readonly value: string;
  readonly onChoose: (value: string) => void;
  readonly onClose: () => void;
}

const SOURCES = ['upload', 'theme', 'system'] as const;
const STACKS = Object.keys(SYSTEM_STACKS) as (keyof typeof SYSTEM_STACKS)[];

/** The fonts to choose from, each in its own face. It stays open, so that one after the other can be tried. */
export function FontList({ name, uploads, value, onChoose, onClose }: FontListProps): JSX.Element {
  const { t } = useLanguage();
  const fonts = [
    ...(uploads.fonts ?? []).map((font) => {
      const face = plainFace(font.faces);
      return { ...font, sample: face && familyOf(face) };
    }),
    ...STACKS.map((stack) => ({
      source: 'system',
      family: t(`fonts.stack.${stack}`),
      value: SYSTEM_STACKS[stack],
      sample: SYSTEM_STACKS[stack],
    })),
  ];
  return (
    <fieldset
      class="tscss-fonts"
      aria-label={t('fonts.list', { name })}
      onKeyDown={({ key }) => key === 'Escape' && onClose()}
    >
      {SOURCES.filter((source) => fonts.some((font) => font.source === source)).map((source) => (
        <fieldset key={source}>
          <legend>{t(`fonts.source.${source}`)}</legend>
          {fonts
            .filter((font) => font.source === source)
            .map((font) => (
              <button
                key={font.family}
                type="button"
                class="tscss-fonts__font"
                aria-pressed={isSameFont(font.value, value)}
                onClick={() => onChoose(font.value)}
              >
                <span style={{ fontFamily: font.sample }}>{font.family}</span>
                {!font.sample && <small> {t('fonts.noSample')}</small>}
              </button>
            ))}
        </fieldset>
      ))}
      <div>
        <UploadButton uploads={uploads} kind="font" onStored={(upload) => onChoose(upload.value)}>
          {t('fonts.upload')}
        </UploadButton>
      </div>
    </fieldset>
  );
}

interface FontHintProps {
  readonly uploads: Uploads;
  readonly value: string;
  readonly own: string;
}

/** Warns of a font that only some visitors have. `own` is the theme's value, whose font its templates may load. */
export function FontHint({ uploads, value, own }: FontHintProps): JSX.Element | null {
  const { t } = useLanguage();
  const isLoaded = uploads.fonts?.some((font) => isSameFont(font.value, value)) ?? true;
  if (isLoaded || isInstalled(value) || isSameFont(value, own)) return null;
  return <Notice tone="warning">{t('fonts.unloaded', { family: firstFamily(value) })}</Notice>;
}
