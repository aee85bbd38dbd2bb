import { expect, test } from 'vitest';
import { isWhole } from '../../src/design/uploads/bitmap-file.ts';
import { examine } from '../../src/design/uploads/examine.ts';
import { hosted } from '../support/design.ts';
import { BITMAPS, png } from '../support/images.ts';
import { ADMIN } from '../support/site.ts';

const XMLNS = 'xmlns="http://www.w3.org/2000/svg"';
const svg = (inside, attributes = '') => `<svg ${XMLNS} ${attributes}>${inside}</svg>`;
const declared = (encoding, text) => `<?xml version="1.0" encoding="${encoding}"?>${text}`;
const doctype = (declarations, text) => `<!DOCTYPE svg [${declarations}]>${text}`;
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const verdictOn = (content) =>
  examine('a', Buffer.from(content)).then(
    ({ flaw }) => flaw?.code,
    ({ code }) => code,
  );

test.each(Object.entries(BITMAPS))('a %s is whole, and is not when it is cut off at any byte', (extension, bytes) => {
  const lengths = Array.from({ length: bytes.length + 1 }, (_, length) => length);
  expect(lengths.filter((length) => isWhole(extension, bytes.subarray(0, length)))).toEqual([bytes.length]);
});

test("a JPEG's thumbnail does not end it, and a PNG with a changed byte is damaged", async () => {
  const { jpg } = BITMAPS;
  const exif = Buffer.from([0xff, 0xe1, (jpg.length + 2) >> 8, jpg.length + 2]);
  const photo = Buffer.concat([jpg.subarray(0, 2), exif, jpg, jpg.subarray(2)]);
  const verdicts = await Promise.all([photo, photo.subarray(0, -4), png().fill(1, 44, 45)].map(verdictOn));
  expect(verdicts).toEqual([undefined, 'UPLOAD_DAMAGED', 'UPLOAD_DAMAGED']);
});

test.each([
  ['Windows-1252', Buffer.from(declared('windows-1252', svg('<title>Grün</title>')), 'latin1')],
  ['UTF-16', utf16(declared('UTF-16', svg('<title>Grün</title>')))],
  ['UTF-8 that says UTF-16', declared('utf-16', svg(''))],
  ['entities', doctype(`<!ENTITY c "#f00"><!ENTITY s 'fill:&c;&#59;'>`, svg('<g style="&s;"/>'))],
  ['an entity for its namespace', doctype('<!ENTITY n "http://www.w3.org/2000/svg">', '<svg xmlns="&n;"/>')],
  ['an unused prefix', svg('', 'xmlns:xhtml="http://www.w3.org/1999/xhtml" xmlns:one="urn:one"')],
  ['a prefix for SVG', '<s:svg xmlns:s="http://www.w3.org/2000/svg"/>'],
  ['text that looks like code', svg('<text>online = green; "javascript:"</text><!-- <script> -->')],
  ['an SVG as an image', svg('<image href="data:image/svg+xml,%3Csvg/%3E"/>')],
])('an SVG with %s is accepted', async (_, content) => {
  expect(await verdictOn(content)).toBeUndefined();
});

test.each([
  ['UPLOAD_SVG_NAMESPACE', '<svg><path/></svg>'],
  ['UPLOAD_SVG_NAMESPACE', '<svg xmlns="https://www.w3.org/2000/svg"/>'],
  ['UPLOAD_SVG_MALFORMED', svg('<path/>').slice(0, -6)],
  ['UPLOAD_SVG_MALFORMED', svg('<text>a&nbsp;b</text>')],
  ['UPLOAD_SVG_MALFORMED', svg('<use xlink:href="#a"/>')],
  ['UPLOAD_SVG_MALFORMED', `\n${declared('UTF-8', svg(''))}`],
  ['UPLOAD_SVG_MALFORMED', Buffer.from(svg('<title>Grün</title>'), 'latin1')],
  ['UPLOAD_SCRIPTED', utf16(svg('<script>1</script>'))],
  ['UPLOAD_SCRIPTED', utf16(svg('<script>1</script>\uD800'))],
  ['UPLOAD_SCRIPTED', svg('<script>1</script><g>')],
  ['UPLOAD_SCRIPTED', svg('<s:script xmlns:s="http://www.w3.org/2000/svg"/>')],
  ['UPLOAD_SCRIPTED', svg('<img xmlns="http://www.w3.org/1999/xhtml"/>')],
  ['UPLOAD_SCRIPTED', svg('<a><set attributeName="href" to="javascript:1"/></a>')],
  ['UPLOAD_SCRIPTED', svg('<use href="data:image/svg+xml,%3Csvg/%3E"/>')],
  ['UPLOAD_SCRIPTED', `<?xml-stylesheet href="a.xsl"?>${svg('')}`],
  ['UPLOAD_SCRIPTED', doctype('<!ENTITY a "&#60;script/>">', svg('&a;'))],
  ['UPLOAD_SCRIPTED', doctype('<!ENTITY a "script:">', svg('<a href="java&a;1"/>'))],
  ['UPLOAD_SCRIPTED', doctype('<!ENTITY a "javascript:1"><!ENTITY a "#">', svg('<a href="&a;"/>'))],
  ['UPLOAD_SCRIPTED', doctype('<!ENTITY a SYSTEM "a.xml">', svg('&a;'))],
  ['UPLOAD_SCRIPTED', doctype('<!ATTLIST svg onload CDATA "1">', svg(''))],
])('%s is the reason against %s', async (code, content) => {
  expect(await verdictOn(content)).toBe(code);
});

test('an SVG in a legacy encoding is stored as UTF-8, unless that is the same', async () => {
  const stored = async (text) => (await examine('a', Buffer.from(text, 'latin1'))).bytes.toString();
  expect(await stored(declared('ISO-8859-1', svg('ü \x80')))).toBe(declared('UTF-8', svg('ü €')));
  expect(await stored(declared('ISO-8859-1', svg('u')))).toBe(declared('ISO-8859-1', svg('u')));
});

test('an image that cannot be shown is refused as an upload, and imported with a warning', async () => {
  const { theme, call } = await hosted('a { b: c }');
  const broken = Buffer.from(svg('\n\n<g>'));
  const refusal = await call('POST', 'uploads?name=a.svg', broken, {
    ...ADMIN,
    'content-type': 'application/octet-stream',
  });
  expect([refusal.statusCode, refusal.body]).toEqual([400, expect.stringContaining('in line 3')]);

  const uploads = { 'a.svg': broken.toString('base64'), 'b.png': png().toString('base64', 0, 40) };
  const { warnings } = (await call('POST', 'import?dryRun=true', { uploads })).json();
  expect(warnings.map(({ code }) => code)).toEqual(['UPLOAD_SVG_MALFORMED', 'UPLOAD_DAMAGED']);
  await call('POST', 'import', { uploads });
  expect(await theme.uploads()).toHaveLength(2);
});
