import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Icon } from '../controls/icon.tsx';

interface ThumbnailProps {
  /** A CSS value with a `url()` in it. */
  readonly value: string;
  /** The URLs of the stylesheets that a relative URL may be meant for. */
  readonly sheets: readonly string[];
}

/** A small copy of an image. One that is missing or on another site gets an icon, since the page makes no outside request. */
export function Thumbnail({ value, sheets }: ThumbnailProps): JSX.Element {
  const [failed, setFailed] = useState<readonly string[]>([]);
  const written = /url\(\s*(["']?)(.+?)\1\s*\)/.exec(value)?.[2];
  const candidates = sheets.flatMap((sheet) => {
    const base = new URL(sheet, location.href);
    const url = written ? URL.parse(written, base) : null;
    return url && [location.origin, base.origin].includes(url.origin) ? url.href : [];
  });
  const src = candidates.find((url) => !failed.includes(url));
  return src ? (
    <img class="tscss-thumbnail" src={src} alt="" loading="lazy" onError={() => setFailed([...failed, src])} />
  ) : (
    <span class="tscss-thumbnail">
      <Icon name="file" />
    </span>
  );
}
