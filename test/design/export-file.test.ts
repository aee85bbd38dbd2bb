import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { jsonPieces, parseExport, receiveExport } from '../../src/studio/transfer/export-file.ts';

const bytesOf = (length) => Buffer.from(Array.from({ length }, (_, at) => (at * at) % 257));
const uploads = { 'a.png': bytesOf(100_000), 7: bytesOf(49_152), 'ä "b".png': bytesOf(2000), 'c.png': bytesOf(10) };
const encoded = Object.fromEntries(Object.entries(uploads).map(([name, bytes]) => [name, bytes.toString('base64')]));
const long = encoded['ä "b".png'];
const settings = { [long]: long, quoted: `"${long}`, uploads: { id: '123e4567-e89b-12d3-a456-426614174000' } };
const json = JSON.stringify({ settings, uploads: encoded }, null, 2);

function receive(text, size = 1000) {
  const bytes = Buffer.from(text);
  const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
    bytes.subarray(at * size, (at + 1) * size),
  );
  return receiveExport(Readable.from(chunks));
}

test('an export is written as JSON.stringify would, in pieces that are smaller than an upload', () => {
  const pieces = [...jsonPieces({ settings, uploads }, uploads, 2)];
  expect(pieces.join('')).toBe(json);
  expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(uploads['a.png'].length);
});

test.each([1, 7, 65_536, json.length * 2])(
  'uploads that arrive in chunks of %i bytes are not kept as text',
  async (size) => {
    const file = await receive(json, size);
    expect(file.outline.length).toBeLessThan(1000);
    const parsed = parseExport(file);
    expect(parsed.settings).toEqual(settings);
    for (const name of ['a.png', 7, 'ä "b".png'])
      expect(file.placeholders.get(parsed.uploads[name]).equals(uploads[name])).toBe(true);
  },
);

test.each([
  ['a byte-order mark and CRLF', `\uFEFF${json.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\uFEFF${json}`, 'utf16le')],
  ['escaped slashes', json.replaceAll('/', '\\/')],
  ['Base64 in lines', json.replace(encoded[7], encoded[7].replace(/.{64}/g, '$&\\r\\n'))],
])('an export with %s gives the same uploads', async (_, text) => {
  const file = await receive(text);
  const parsed = parseExport(file);
  expect(parsed.settings).toEqual(settings);
  for (const [name, bytes] of Object.entries(uploads)) {
    const value = parsed.uploads[name];
    expect((file.placeholders.get(value) ?? Buffer.from(value, 'base64')).equals(bytes)).toBe(true);
  }
});

test.each([
  ['is empty', ''],
  ['is cut off', json.slice(0, -5000)],
  ['goes on after its end', `${json}}`],
  ['has a line break in an upload', json.replace(encoded[7], `${encoded[7]}\n\n\n\n`)],
])('a file that %s gets the error of JSON.parse, with its position', async (_, text) => {
  const { message } = await Promise.resolve(text)
    .then(JSON.parse)
    .catch((error) => error);
  const file = await receive(text);
  expect(() => parseExport(file)).toThrow(`this is not valid JSON (${message})`);
});
