import type { ComponentChildren, JSX } from 'preact';
import { Icon, type IconName } from './icon.tsx';

interface ButtonProps {
  readonly id?: string;
  readonly kind?: 'primary' | 'plain' | 'quiet';
  readonly type?: 'button' | 'submit';
  readonly icon?: IconName;
  /** The name of a button that shows no text, or too little of it. */
  readonly label?: string;
  readonly busy?: boolean;
  readonly unavailable?: boolean;
  /** For a button that folds something out: whether that is in view. */
  readonly expanded?: boolean;
  readonly onClick?: () => void;
  readonly children?: ComponentChildren;
}

/** A button that stays focusable while it is busy or unavailable, so that the keyboard's focus is never lost. */
export function Button(props: ButtonProps): JSX.Element {
  const { id, kind = 'plain', type = 'button', label, busy, unavailable, onClick, children } = props;
  const icon = busy ? 'spinner' : props.icon;
  const inactive = busy || unavailable;
  return (
    <button
      id={id}
      type={type}
      class={`tscss-button tscss-button--${kind}${children ? '' : ' tscss-button--square'}`}
      aria-label={label}
      title={children ? undefined : label}
      aria-expanded={props.expanded}
      aria-disabled={inactive || undefined}
      onClick={(event) => (inactive ? event.preventDefault() : onClick?.())}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}
