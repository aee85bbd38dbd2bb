import type { Transform } from 'node:stream';
import zlib from 'node:zlib';

/** Makes the two streams that undo a `Content-Encoding`, and apply it again. */
export type Coding = () => readonly [decode: Transform, encode: Transform];

const { Z_SYNC_FLUSH, BROTLI_OPERATION_FLUSH, BROTLI_PARAM_QUALITY } = zlib.constants;

/** Node has these from version 22.15 on. */
const zstd = zlib as Partial<Record<'createZstdDecompress' | 'createZstdCompress', (options?: object) => Transform>>;
const ZSTD_FLUSH = 1;

// Each part is flushed, so that a page that the host streams still arrives part by part.
const gzip: Coding = () => [zlib.createGunzip(), zlib.createGzip({ flush: Z_SYNC_FLUSH })];

const CODINGS = new Map<string, Coding>([
  ['gzip', gzip],
  ['x-gzip', gzip],
  ['deflate', () => [zlib.createInflate(), zlib.createDeflate({ flush: Z_SYNC_FLUSH })]],
  [
    'br',
    () => [
      zlib.createBrotliDecompress(),
      zlib.createBrotliCompress({ flush: BROTLI_OPERATION_FLUSH, params: { [BROTLI_PARAM_QUALITY]: 4 } }),
    ],
  ],
]);
const { createZstdDecompress, createZstdCompress } = zstd;
if (createZstdDecompress && createZstdCompress)
  CODINGS.set('zstd', () => [createZstdDecompress(), createZstdCompress({ flush: ZSTD_FLUSH })]);

/** The coding of that name, if we can undo it. */
export function codingOf(name: string): Coding | undefined {
  return CODINGS.get(name.trim().toLowerCase());
}
