// A unified diff that keeps a file's bytes: its encoding, its line ends and its byte-order mark.
import { diffArrays, formatPatch, structuredPatch } from 'diff';
import { decode, encodeLike } from '../../files/decode.ts';

const BOM = '\xEF\xBB\xBF';

/**
 * The diff that gives the file at `path`, which now holds `bytes`, the text `after`. Undefined if its encoding cannot
 * hold that. Bytes pass through as Latin-1.
 */
export function diffOfFile(path: string, bytes: Buffer, after: string): Buffer | undefined {
  if (!encodeLike(bytes, '')) return undefined;
  const whole = bytes.toString('latin1');
  const mark = whole.startsWith(BOM) ? BOM : '';
  const raw = whole.slice(mark.length).match(/[^\r\n]*(\r\n?|\n)|[^\r\n]+/g) ?? [];
  const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];
  const lines: (string | undefined)[] = [];
  let at = 0;
  for (const { added, removed, value } of diffArrays(linesOf(decode(bytes).text), linesOf(after))) {
    if (added) {
      // A new line ends as the one that it replaces or follows.
      const end = /\r\n?|\n/.exec(`${raw[at - 1] ?? ''}${whole}\n`)?.[0] as string;
      lines.push(...value.map((line) => encodeLike(bytes, line.replace('\n', end))?.toString('latin1')));
    } else {
      if (!removed) lines.push(...raw.slice(at, at + value.length));
      at += value.length;
    }
  }
  if (lines.includes(undefined)) return undefined;
  // With no `diff --git` line, `git apply` takes the paths from the working folder, which need not be the repository's top.
  const hunks = formatPatch(structuredPatch('a', 'b', whole, mark + lines.join(''))).replace(/^[^@]*/, '');
  const name = (side: string): string =>
    /["\\\t\n]/.test(path) ? JSON.stringify(`${side}/${path}`) : `${side}/${path}${path.includes(' ') ? '\t' : ''}`;
  return Buffer.concat([Buffer.from(`--- ${name('a')}\n+++ ${name('b')}\n`), Buffer.from(hunks, 'latin1')]);
}
