import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useLanguage } from '../language.tsx';
import type { Frame } from './frame.ts';

interface SiteFrameProps {
  readonly frame: Frame;
  /** In CSS pixels, as the site's media queries see it. */
  readonly width: number;
  readonly hidden: boolean;
  /** What lies over the frame, given the factor by which the frame is shrunk. */
  readonly children: (scale: number) => ComponentChildren;
}

/** The real site in a frame, shrunk to fit. Drafts are put into it by script, so no URL shows them to others. */
export function SiteFrame({ frame, width, hidden, children }: SiteFrameProps): JSX.Element {
  const { t } = useLanguage();
  const stage = useRef<HTMLDivElement>(null);
  const [room, setRoom] = useState(0);
  const scale = room > 0 ? Math.min(1, room / width) : 1;

  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setRoom(entry?.contentRect.width ?? 0));
    if (stage.current) observer.observe(stage.current);
    return () => observer.disconnect();
  }, []);

  return (
    <div ref={stage} class={`tscss-preview__stage${hidden ? ' tscss-preview__stage--hidden' : ''}`}>
      <div class="tscss-preview__screen" style={{ width: `${width * scale}px` }}>
        <iframe
          key={frame.visit.number}
          class="tscss-preview__frame"
          style={{ width: `${width}px`, height: `${100 / scale}%`, transform: `scale(${scale})` }}
          title={t('preview.frame')}
          src={frame.visit.url.href}
          // Without allow-top-navigation, a script that breaks out of frames cannot take the unsaved edits with it.
          sandbox="allow-same-origin allow-scripts allow-forms"
          data-tscss-preview
          onLoad={(event) => frame.onLoad(event.currentTarget)}
        />
        {children(scale)}
      </div>
    </div>
  );
}
