// Tells whether an image is whole, by following its format's structure to the end. It decodes no pixels.
import { crc32 } from 'node:zlib';

const CHECKS: Readonly<Record<string, (bytes: Buffer) => boolean>> = {
  png: isWholePng,
  jpg: isWholeJpeg,
  gif: isWholeGif,
  webp: isWholeWebp,
  avif: isWholeAvif,
};

/** Whether `bytes`, which begin as the format with this extension does, hold a picture up to its end. */
export function isWhole(extension: string, bytes: Buffer): boolean {
  try {
    return CHECKS[extension]?.(bytes) ?? false;
  } catch (error) {
    // A length has led past the end of the file.
    if (error instanceof RangeError) return false;
    throw error;
  }
}

/** Chunks of length, type, data and checksum. Browsers pass over a bad checksum only if the type begins in lower case. */
function isWholePng(bytes: Buffer): boolean {
  let hasPicture = false;
  for (let at = 8; ; ) {
    const end = at + 8 + bytes.readUInt32BE(at);
    const type = bytes.toString('latin1', at + 4, at + 8);
    const checksum = bytes.readUInt32BE(end);
    if (type === 'IEND') return hasPicture;
    if (!/^[a-z]/.test(type) && checksum !== crc32(bytes.subarray(at + 4, end))) return false;
    hasPicture ||= type === 'IDAT';
    at = end + 4;
  }
}

/** Segments are skipped by their lengths, because a camera's thumbnail in one of them has an end marker of its own. */
function isWholeJpeg(bytes: Buffer): boolean {
  const [START_OF_SCAN, END_OF_IMAGE] = [0xda, 0xd9];
  let hasPicture = false;
  for (let at = bytes.indexOf(0xff, 2); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const marker = bytes.readUInt8(at + 1);
    if (marker === END_OF_IMAGE) return hasPicture;
    hasPicture ||= marker === START_OF_SCAN;
    // Escaped bytes, padding and restart markers have no length.
    const hasLength = marker > 0x01 && marker !== 0xff && (marker < 0xd0 || marker > 0xd8);
    if (hasLength) at += 1 + bytes.readUInt16BE(at + 2);
  }
  return false;
}

/** Pictures and extensions, each a header and a chain of blocks, up to the trailer. */
function isWholeGif(bytes: Buffer): boolean {
  const [PICTURE, EXTENSION, TRAILER] = [0x2c, 0x21, 0x3b];
  const paletteSize = (flags: number): number => (flags & 0x80 ? 6 << (flags & 7) : 0);
  let hasPicture = false;
  for (let at = 13 + paletteSize(bytes.readUInt8(10)); ; at++) {
    const kind = bytes.readUInt8(at);
    if (kind !== PICTURE && kind !== EXTENSION) return kind === TRAILER && hasPicture;
    hasPicture ||= kind === PICTURE;
    at += kind === PICTURE ? 11 + paletteSize(bytes.readUInt8(at + 9)) : 2;
    while (bytes.readUInt8(at) > 0) at += 1 + bytes.readUInt8(at);
  }
}

/** The file's length, and then chunks of type, length and data, padded to an even length. */
function isWholeWebp(bytes: Buffer): boolean {
  const end = 8 + bytes.readUInt32LE(4);
  let hasPicture = false;
  let at = 12;
  while (at < end) {
    hasPicture ||= ['VP8 ', 'VP8L', 'ANMF'].includes(bytes.toString('latin1', at, at + 4));
    at += 8 + bytes.readUInt32LE(at + 4);
    if (at < end) at += at % 2;
  }
  return hasPicture && at <= end && end <= bytes.length;
}

/** Boxes of length, type and data. The length 0 means "up to the end", and 1 that a longer number follows. */
function isWholeAvif(bytes: Buffer): boolean {
  const types = new Set<string>();
  for (let at = 0; at + 8 <= bytes.length; ) {
    const stated = bytes.readUInt32BE(at) || bytes.length - at;
    const length = stated === 1 ? Number(bytes.readBigUInt64BE(at + 8)) : stated;
    if (length < 8 || at + length > bytes.length) return false;
    const type = bytes.toString('latin1', at + 4, at + 8);
    types.add(type);
    // A small picture can be inside the description.
    if (type === 'meta' && bytes.subarray(at, at + length).includes('idat')) types.add('mdat');
    at += length;
  }
  return types.has('mdat') && (types.has('meta') || types.has('moov'));
}
