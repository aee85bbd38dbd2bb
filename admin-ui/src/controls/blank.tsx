import type { JSX } from 'preact';
import { Icon, type IconName } from './icon.tsx';

/** Stands in for a list that has nothing to show, and says what would fill it. */
export function Blank({ icon, title, text }: { icon: IconName; title: string; text: string }): JSX.Element {
  return (
    <div class="tscss-empty tscss-empty--alone">
      <span class="tscss-emblem">
        <Icon name={icon} />
      </span>
      <p class="tscss-empty__title">{title}</p>
      <p class="tscss-empty__text">{text}</p>
    </div>
  );
}
