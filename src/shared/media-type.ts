import path from 'node:path';
import { lookup } from 'mrmime';

/** Media types that themes use and the library does not list. */
const MORE: Readonly<Record<string, string>> = {
  '.ico': 'image/x-icon',
  '.cur': 'image/x-icon',
  '.eot': 'application/vnd.ms-fontobject',
};

/** The media type of `file`, by its extension. */
export function mediaType(file: string): string {
  return lookup(file) ?? MORE[path.extname(file).toLowerCase()] ?? 'application/octet-stream';
}

/** Whether `file` is an image or a font, by its extension. */
export function isAsset(file: string): boolean {
  return /\.(png|apng|jpe?g|gif|webp|avif|jxl|bmp|ico|cur|svg|woff2?|[ot]tf|eot)$/i.test(file);
}

/** The `content` of `file` as a `data:` URL. */
export function dataUrl(file: string, content: Buffer, type = mediaType(file)): string {
  return `data:${type};base64,${content.toString('base64')}`;
}
