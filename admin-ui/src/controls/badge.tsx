import type { JSX } from 'preact';
import { useLanguage } from '../language.tsx';
import { Icon, type IconName } from './icon.tsx';

/** How a badge looks. */
export interface BadgeStyle {
  readonly icon: IconName;
  readonly tone?: 'neutral' | 'success' | 'warning' | 'danger';
}

/** A state, told by word and icon as well as by colour. */
export function Badge({ icon, tone = 'neutral', text }: BadgeStyle & { text: string }): JSX.Element {
  return (
    <span class={`tscss-badge tscss-badge--${tone}`}>
      <Icon name={icon} />
      {text}
    </span>
  );
}

/** Marks something that has edits which are not saved yet. */
export function UnsavedTag(): JSX.Element {
  const { t } = useLanguage();
  return <span class="tscss-tag tscss-tag--accent">{t('state.unsaved')}</span>;
}
