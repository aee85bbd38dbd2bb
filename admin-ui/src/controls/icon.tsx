import type { JSX } from 'preact';

const RING = 'M8 1.75a6.25 6.25 0 1 0 0 12.5 6.25 6.25 0 0 0 0-12.5Z';

const PATHS = {
  braces:
    'M6 3C4 3 4.5 5 4.4 6.2 4.3 7.4 3.7 8 2.8 8c.9 0 1.5.6 1.6 1.8C4.5 11 4 13 6 13m4-10c2 0 1.5 2 1.6 3.2.1 1.2.7 1.8 1.6 1.8-.9 0-1.5.6-1.6 1.8C11.5 11 12 13 10 13',
  check: `${RING}M5.5 8.2l1.8 1.8 3.2-3.7`,
  clock: `${RING}M8 4.8V8l2.2 1.4`,
  close: 'M4 4l8 8m0-8-8 8',
  compile: 'M9 1.75 3.25 9H7.5L7 14.25 12.75 7H8.5Z',
  down: 'M8 3v10M4 9l4 4 4-4',
  error: `${RING}M6 6l4 4m0-4-4 4`,
  file: 'M9 1.75H3.75v12.5h8.5V5Zm0 0V5h3.25',
  fold: 'M4.5 9.75 8 6.25l3.5 3.5',
  home: 'M2.75 7 8 2.5 13.25 7v6.5h-3.5v-4h-3.5v4h-3.5Z',
  left: 'M13 8H3m4-4L3 8l4 4',
  lock: 'M3.5 7h9v6.75h-9Zm2 0V4.75a2.5 2.5 0 0 1 5 0V7',
  missing: `${RING}M5.5 8h5`,
  pause: `${RING}M6.5 6v4m3-4v4`,
  pencil: 'M10.75 2.5l2.75 2.75-7.75 7.75-3.5.75.75-3.5Z',
  pin: 'M5.5 2.25h5M6.5 2.25v4L4.25 9.5h7.5L9.5 6.25v-4M8 9.5v4.25',
  plus: 'M8 3v10M3 8h10',
  right: 'M3 8h10M9 4l4 4-4 4',
  search: 'M7 2.25a4.75 4.75 0 1 0 0 9.5 4.75 4.75 0 0 0 0-9.5Zm3.5 8.25 3.25 3.25',
  spinner: 'M8 1.75A6.25 6.25 0 1 1 1.75 8',
  trash: 'M2.75 4.25h10.5M6 4.25v-2h4v2m2 0-.5 9.5h-7L4 4.25',
  undo: 'M5.5 3 2.5 6l3 3m-3-3h7.25a3.5 3.5 0 0 1 0 7H7',
  unfold: 'M4.5 6.25 8 9.75l3.5-3.5',
  up: 'M8 13V3M4 7l4-4 4 4',
  upload: 'M8 10.25v-8M5 5.25l3-3 3 3M2.75 10.25v3.5h10.5v-3.5',
  warning: 'M8 2.25l6.25 11H1.75ZM8 6.75v2.75m0 1.9v.1',
} as const;

/** The name of an icon. */
export type IconName = keyof typeof PATHS;

/** A decoration: the words beside it carry the meaning. */
export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class={`tscss-icon tscss-icon--${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
