import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decode } from '../src/files/decode.ts';

const western = (text) => iconv.encode(text, 'windows-1252');

test.each([
  ['a stray byte after it', ['"Café"\r\n/* ', western('©'), ' */'], '"Café"\n/* © */', 2],
  ['more stray bytes than UTF-8', [western('// äöü €\n'), '"→ 😀"'], '// äöü €\n"→ 😀"', 1],
  ['a byte-order mark', ['\uFEFF\r\r', western('é')], '\n\né', 3],
  ['a wrong label', ['@charset "latin1"; "é" ', western('é')], '@charset "latin1"; "é" é', 1],
])('UTF-8 stays UTF-8 with %s', (_, pieces, text, strayLine) => {
  expect(decode(Buffer.concat(pieces.map((piece) => Buffer.from(piece))))).toEqual({ text, guessed: true, strayLine });
});

test.each(['Café €', '„Gruß“', '«\u00a0café\u00a0»', '“CAFÉ”', '@charset "UTF-8"; é', '@charset "unheard-of"; é'])(
  'Windows-1252 is guessed for %s',
  (text) => {
    expect(decode(western(text))).toEqual({ text, guessed: true });
  },
);

test.each([
  ['ISO-8859-1', 'windows-1252', '€ “é”'],
  ['us-ascii', 'windows-1252', '€ “é”'],
  ['ISO_8859-9:1989', 'windows-1254', '€ ğ'],
  ['x-mac-cyrillic', 'maccyrillic', 'привет'],
  ['Shift_JIS', 'shift_jis', 'メイリオ'],
  ['gb2312', 'gbk', '微软雅黑'],
  ['cp850', 'cp850', 'é'],
])('@charset "%s" means %s', (label, encoding, sample) => {
  const text = `@charset "${label}"; ${sample}`;
  expect(decode(iconv.encode(text, encoding))).toEqual({ text, guessed: false });
});
