import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Preview } from '../../../src/shared/types.ts';
import { useLanguage } from '../language.tsx';
import { linksTo } from '../links.ts';
import { applyDraft } from './draft-css.ts';

/** Whether the framed page can show a draft, and if not, why. */
export type Framing = 'possible' | 'forbidden' | 'unlinked';

interface SiteFrameProps {
  readonly siteUrl: string;
  /** The URLs of the published stylesheets. */
  readonly urls: readonly string[];
  /** Null shows the site as it is published. */
  readonly previews: readonly Preview[] | null;
  readonly hidden: boolean;
  readonly onLoad: (framing: Framing) => void;
}

/** The real site in a frame. Drafts are put into it from here, so there is no URL at which others could see them. */
export function SiteFrame({ siteUrl, urls, previews, hidden, onLoad }: SiteFrameProps): JSX.Element {
  const { t } = useLanguage();
  const frame = useRef<HTMLIFrameElement>(null);
  const loaded = useRef(false);

  function showDrafts(page: Document): void {
    for (const preview of previews ?? []) applyDraft(page, preview);
  }

  function inspect(): void {
    loaded.current = true;
    // A page that refuses to be framed leaves the browser's own error page, which is closed to scripts.
    const page = frame.current?.contentDocument;
    if (page) showDrafts(page);
    onLoad(!page ? 'forbidden' : urls.some((url) => linksTo(page, url).length > 0) ? 'possible' : 'unlinked');
  }

  useEffect(() => {
    const page = frame.current?.contentDocument;
    if (!page || !loaded.current) return;
    if (previews) showDrafts(page);
    else page.location.reload();
  }, [previews, urls.join()]);

  return (
    <iframe
      ref={frame}
      class="tscss-preview__frame"
      title={t('preview.frame')}
      src={siteUrl}
      hidden={hidden}
      // Without allow-top-navigation, a script that breaks out of frames cannot take the unsaved edits with it.
      sandbox="allow-same-origin allow-scripts allow-forms"
      data-tscss-preview
      onLoad={inspect}
    />
  );
}
