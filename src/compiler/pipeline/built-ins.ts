import path from 'node:path';
import type * as Sass from 'sass-embedded';
import { compileError } from '../../shared/error.ts';
import { hashOf, shortHash } from '../../shared/hash.ts';
import { dataUrl } from '../../shared/media-type.ts';
import type { CustomFunction } from '../config/extensions.ts';
import { readAllowed } from '../load/sources.ts';
import { splitUrl } from '../syntax/urls.ts';
import type { Compilation } from './compilation.ts';

/** The file that a built-in function was called with. */
interface AssetFile {
  readonly file: string;
  readonly content: Buffer;
  readonly query: string;
  readonly fragment: string;
}

type UrlMaker = (asset: AssetFile, compilation: Compilation, more: readonly Sass.Value[]) => string | Promise<string>;

/** The functions that every stylesheet has. Each takes a path, relative to the root or the entry, and gives a `url()`. */
const BUILT_INS: Readonly<Record<string, UrlMaker>> = {
  'asset-url($path)': async ({ file, content, query, fragment }, compilation) =>
    `${await urlFor(file, content, compilation)}${query.length > 1 ? `${query}&` : '?'}h=${shortHash(hashOf(content))}${fragment}`,
  'data-uri($path, $type: null)': ({ file, content, fragment }, _, [type]) =>
    dataUrl(file, content, type?.realNull?.assertString('type').text) + fragment,
};

/** The built-in functions, for one stylesheet. */
export function builtIns(sass: typeof Sass, compilation: Compilation): Record<string, CustomFunction> {
  const bind =
    (make: UrlMaker): CustomFunction =>
    async ([given, ...more]) => {
      const url = await make(find((given as Sass.Value).assertString('path').text, compilation), compilation, more);
      return new sass.SassString(`url(${JSON.stringify(url)})`, { quotes: false });
    };
  return Object.fromEntries(Object.entries(BUILT_INS).map(([signature, make]) => [signature, bind(make)]));
}

function find(url: string, compilation: Compilation): AssetFile {
  const { tracker, job } = compilation;
  const { name, query, fragment } = splitUrl(url);
  for (const folder of [tracker.roots.theme, path.dirname(tracker.roots.absolute(job.source))]) {
    const file = compilation.locate(path.join(folder, name));
    if (file === undefined) continue;
    if (tracker.roots.isHidden(file)) throw compileError('ASSET_REFUSED', { url });
    return { file, content: readAllowed(tracker, file), query, fragment };
  }
  throw compileError('ASSET_NOT_FOUND', { url });
}

/** The URL of `file`. If it is outside the public folder, it is copied there as an asset. */
async function urlFor(file: string, content: Buffer, compilation: Compilation): Promise<string> {
  const served = compilation.publicPathOf(file);
  if (served !== undefined) return compilation.urlOf(served);
  const { name, ext } = path.parse(file);
  const logicalName = compilation.tracker.roots.name(file);
  return compilation.addAsset({ name: logicalName, path: `assets/${name}.[hash]${ext}`, content });
}
