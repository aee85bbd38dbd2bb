import path from 'node:path';

/** Whether the absolute, normalized `file` is `folder` or lies below it, judged by the names alone. */
export function isInside(folder: string, file: string): boolean {
  return file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

/** The relative path from `folder` to `file`, both normalized, with forward slashes on every system. */
export function relative(folder: string, file: string): string {
  // `path.relative` resolves both paths again, which measurably slows a check of hundreds of files.
  const way = file.startsWith(folder + path.sep) ? file.slice(folder.length + 1) : path.relative(folder, file);
  return path.sep === '/' ? way : way.replaceAll(path.sep, '/');
}

/** `folder`, and each folder above it. */
export function ancestors(folder: string): string[] {
  const above = path.dirname(folder);
  return above === folder ? [folder] : [folder, ...ancestors(above)];
}

/** A path with forward slashes as part of a URL. It is also safe between any quotes, and in `url()`. */
export function encodePath(file: string): string {
  return file.split('/').map(encodePart).join('/');
}

/** Any text as one part of a URL, with nothing left but letters, digits, `-._~` and escapes. */
export function encodePart(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** The text that a part of a URL stands for. A stray `%` means that the part was never encoded. */
export function decodePath(encoded: string): string {
  try {
    return decodeURIComponent(encoded);
  } catch {
    return encoded;
  }
}
