import type { JSX } from 'preact';
import { isPageId } from '../../../src/shared/page-token.ts';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { inWords } from '../design/wording.ts';
import { useLanguage } from '../language.tsx';
import type { ControlProps } from '../tokens/value-control.tsx';
import { Thumbnail } from './thumbnail.tsx';
import { UploadButton } from './upload-button.tsx';
import type { Uploads } from './uploads.ts';

interface ImageControlProps extends ControlProps {
  readonly token: Token;
  readonly uploads: Uploads;
  /** The URLs of the site's stylesheets. */
  readonly sheets: readonly string[];
  /** If the image follows another one, the value of that. */
  readonly followed: string | undefined;
}

/** Chooses between the theme's image and the uploaded ones, and uploads another. */
export function ImageControl(props: ImageControlProps): JSX.Element {
  const { id, name, token, value, uploads, sheets, followed, describedBy, invalid, locked, onChange } = props;
  const { t } = useLanguage();
  const { override = '' } = value;
  const images = uploads.list?.filter(({ kind }) => kind === 'image') ?? [];
  const chosen = images.find((image) => (followed ?? override).endsWith(image.value));
  const isInPage = isPageId(token.id);
  // The rule for an inline style replaces the whole background, so the value must repeat the gradients over the image.
  const layers = isInPage ? token.value.replace(/url\(.*/s, '') : '';
  const choices = images.map((image) => (image === chosen && !followed ? override : layers + image.value));
  const shown = chosen ? `url("${chosen.url}")` : isInPage ? override || token.value : (value.resolved ?? value.text);
  return (
    <>
      <Thumbnail value={shown} sheets={isInPage ? [location.href, ...sheets] : sheets} />
      <select
        id={id}
        class="tscss-input tscss-input--select"
        value={override}
        disabled={locked}
        aria-describedby={describedBy}
        aria-invalid={invalid || undefined}
        onChange={(event) => onChange(event.currentTarget.value || null)}
      >
        <option value="">{t('images.theme')}</option>
        {[...new Set([...choices, override || []].flat())].map((choice) => (
          <option key={choice} value={choice}>
            {inWords(choice, t)}
          </option>
        ))}
      </select>
      {!locked && (
        <UploadButton
          uploads={uploads}
          kind="image"
          label={t('images.upload', { name })}
          onStored={(upload) => onChange(layers + upload.value)}
        />
      )}
    </>
  );
}
