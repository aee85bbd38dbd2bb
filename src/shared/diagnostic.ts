import { type Code, message, type Params } from './messages.ts';
import type { Diagnostic } from './types/index.ts';
import type { Settings } from './types/settings.ts';

/** The part of a diagnostic that says where. */
export type Position = Pick<Diagnostic, 'file' | 'line' | 'column' | 'frame'>;

export const NOWHERE: Position = { file: null, line: null, column: null, frame: null };

const LINES_AROUND = 2;
const FRAME_WIDTH = 120;

/** The position at `line` and `column` of `text`, with its frame drawn. */
export function positionIn(file: string, text: string | undefined, line: number, column: number): Position {
  return { file, line, column, frame: text === undefined ? null : drawFrame(text, line, column) };
}

/** The position of the first match of `pattern` in `text` that is not commented out. With the flag `d`, of its first group. */
export function positionOfMatch(file: string, text: string, pattern: RegExp): Position | undefined {
  for (const match of text.matchAll(new RegExp(pattern, `${pattern.flags}g`))) {
    const lines = text.slice(0, match.indices?.[1]?.[0] ?? match.index).split('\n');
    const before = lines.at(-1) as string;
    if (!/^\s*(\/\/|\/?\*\s)/.test(before)) return positionIn(file, text, lines.length, before.length + 1);
  }
  return undefined;
}

function drawFrame(text: string, line: number, column: number): string {
  const first = Math.max(1, line - LINES_AROUND);
  const rows = text.split('\n', line + LINES_AROUND).slice(first - 1);
  while (first + rows.length - 1 > line && rows.at(-1)?.trim() === '') rows.pop();
  const gutter = String(first + rows.length - 1).length;
  // A minified source is one long line: show the part around the column.
  const left = column > FRAME_WIDTH ? column - FRAME_WIDTH / 2 : 0;
  return rows
    .map((row, index) => {
      const shown = row.slice(left, left + FRAME_WIDTH);
      const numbered = `${String(first + index).padStart(gutter)} | ${shown}`.trimEnd();
      if (first + index !== line) return `  ${numbered}`;
      const indent = shown.slice(0, column - 1 - left).replace(/[^\t]/g, ' ');
      return `> ${numbered}\n  ${' '.repeat(gutter)} | ${indent}^`;
    })
    .join('\n');
}

/** A diagnostic as text for a terminal or a log. */
export function formatDiagnostic({ file, line, column, message, frame, advice }: Diagnostic): string {
  const position = [file, line, column].filter((part) => part !== null).join(':');
  const headline = position && !message.startsWith(position) ? `${position}: ${message}` : message;
  return [headline, frame, advice?.message].filter(Boolean).join(frame ? '\n' : ' ');
}

/** As `formatDiagnostic`, without the code frame. */
export function formatBriefly(diagnostic: Diagnostic): string {
  return formatDiagnostic({ ...diagnostic, frame: null });
}

/** One of our own messages as a diagnostic. */
export function diagnose(code: Code, params: Params = {}, position: Partial<Position> = {}): Diagnostic {
  return { code, message: message(code, params), ...NOWHERE, ...position, params };
}

/** One of our own messages that quotes another diagnostic as its `{cause}`, and has that one's position and advice. */
export function because(code: Code, params: Params, cause: Diagnostic): Diagnostic {
  const { file, line, column, frame, advice } = cause;
  const quoting = diagnose(code, { ...params, cause: cause.message }, { file, line, column, frame });
  return { ...quoting, cause, ...(advice && { advice }) };
}

/** `diagnostic` with one of our own messages as advice on how to fix it. */
export function advise(diagnostic: Diagnostic, code: Code, params: Params = {}): Diagnostic {
  return { ...diagnostic, advice: { code, message: message(code, params), params } };
}

/** `diagnostic`, whose advice can be followed by changing these `settings`. */
export function withFix(diagnostic: Diagnostic, settings: Partial<Settings>): Diagnostic {
  return { ...diagnostic, advice: diagnostic.advice && { ...diagnostic.advice, settings } };
}
