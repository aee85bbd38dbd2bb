import type { Language } from '../../src/shared/languages.ts';
import type { Diagnostic } from '../../src/shared/types/index.ts';

/** A file size, such as `231.4 kB`. */
export function formatSize(bytes: number, language: Language): string {
  const [value, unit] = bytes < 1e3 ? [bytes, 'B'] : bytes < 1e6 ? [bytes / 1e3, 'kB'] : [bytes / 1e6, 'MB'];
  return `${value.toLocaleString(language, { maximumFractionDigits: 1 })}\u00a0${unit}`;
}

/** How long something took, such as `84 ms` or `1.3 s`. */
export function formatDuration(ms: number, language: Language): string {
  if (ms < 1000) return `${Math.round(ms)}\u00a0ms`;
  return `${(ms / 1000).toLocaleString(language, { maximumFractionDigits: 1 })}\u00a0s`;
}

/** A moment in the admin's own time zone. */
export function formatTime(iso: string, language: Language): string {
  return new Date(iso).toLocaleString(language, { dateStyle: 'medium', timeStyle: 'short' });
}

/** `file:line:column`, which editors can jump to, or as much of it as is known. */
export function formatPosition({ file, line, column }: Diagnostic): string {
  return [file, line, column].filter((part) => part !== null).join(':');
}

/** Equal for errors that read the same, as those of pairs that share a broken partial do. */
export function errorKey(error: Diagnostic): string {
  return [formatPosition(error), error.message, error.frame, error.advice?.message].join('\n');
}

/** A moment to the second, for things that can follow one another within a minute. */
export function formatMoment(iso: string, language: Language): string {
  return new Date(iso).toLocaleString(language, { dateStyle: 'medium', timeStyle: 'medium' });
}
