// A patch writes custom SCSS into the entry, under a comment that identifies it. Until somebody clears it from the
// design it is in both places, and must count only once. The comment outlasts a formatter's work on the rules.
import { hashOf, shortHash } from '../../shared/hash.ts';

const HEADING = /^\/\/ Custom SCSS from theme-scss \((\d+):([\da-f]+)\)/gm;

/** The comment above `custom` in an entry. */
export function headingOf(custom: string): string {
  const text = custom.trimEnd();
  return `// Custom SCSS from theme-scss (${text.length}:${shortHash(hashOf(text))})`;
}

/** `custom`, with the start of it that `entry` already has blanked out. Lines and columns stay. */
export function withoutDeployed(entry: string, custom: string): string {
  const lengths = Array.from(entry.matchAll(HEADING), ([heading, length]) =>
    headingOf(custom.slice(0, Number(length))) === heading ? Number(length) : 0,
  );
  const deployed = Math.max(0, ...lengths);
  return custom.slice(0, deployed).replace(/[^\n]/g, ' ') + custom.slice(deployed);
}
