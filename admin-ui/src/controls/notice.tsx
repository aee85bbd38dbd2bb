import type { ComponentChildren, JSX } from 'preact';
import { Icon, type IconName } from './icon.tsx';

interface NoticeProps {
  readonly icon: IconName;
  readonly tone?: 'neutral' | 'warning' | 'danger';
  readonly children: ComponentChildren;
}

/** A sentence that explains how things stand. */
export function Notice({ icon, tone = 'neutral', children }: NoticeProps): JSX.Element {
  return (
    <div class={`tscss-notice tscss-notice--${tone}`}>
      <Icon name={icon} />
      <div class="tscss-notice__text">{children}</div>
    </div>
  );
}
