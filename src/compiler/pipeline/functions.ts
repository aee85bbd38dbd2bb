import path from 'node:path';
import type * as Sass from 'sass-embedded';
import { compileError, messageOf } from '../../shared/error.ts';
import { hashOf, shortHash } from '../../shared/hash.ts';
import { dataUrl } from '../../shared/media-type.ts';
import type { CustomFunction } from '../config/extensions.ts';
import { toSass } from '../engine/values.ts';
import { readAllowed } from '../load/sources.ts';
import { canonicalName } from '../syntax/statements.ts';
import { splitUrl } from '../syntax/urls.ts';
import type { Compilation } from './compilation.ts';

/** The file that a built-in function was called with. */
interface AssetFile {
  readonly file: string;
  readonly content: Buffer;
  readonly query: string;
  readonly fragment: string;
}

/** The name in a signature such as `add-two($a, $b: 1)`, in its canonical spelling. */
export function functionName(signature: string): string {
  return canonicalName((signature.split('(')[0] as string).trim());
}

/** All functions in the form that Sass takes: built-in, custom, then the transforms'. Of two with one name, the later wins. */
export function bindFunctions(
  sass: typeof Sass,
  compilation: Compilation,
): Record<string, Sass.CustomFunction<'async'>> {
  const { config, transforms } = compilation;
  const sets = [builtIns(sass, compilation), config.functions, ...transforms.map(({ functions = {} }) => functions)];
  const byName = new Map(sets.flatMap((set) => Object.entries(set)).map((entry) => [functionName(entry[0]), entry]));
  return Object.fromEntries(
    [...byName.values()].map(([signature, body]) => [
      signature,
      async (args: Sass.Value[]) => {
        try {
          return toSass(sass, await body(args, compilation.sheet));
        } catch (error) {
          // Throw a string, because Sass would print an Error with its class name in front.
          throw messageOf(error);
        }
      },
    ]),
  );
}

/** The functions that every stylesheet has. Each takes a path, relative to the root or the entry, and gives a `url()`. */
function builtIns(sass: typeof Sass, compilation: Compilation): Record<string, CustomFunction> {
  const cssUrl = (url: string): Sass.Value => new sass.SassString(`url(${JSON.stringify(url)})`, { quotes: false });
  return {
    'asset-url($path)': async ([given]) => {
      const { file, content, query, fragment } = findAsset(given as Sass.Value, compilation);
      const url = await urlFor(file, content, compilation);
      return cssUrl(`${url}${query.length > 1 ? `${query}&` : '?'}h=${shortHash(hashOf(content))}${fragment}`);
    },
    'data-uri($path, $type: null)': ([given, type]) => {
      const { file, content, fragment } = findAsset(given as Sass.Value, compilation);
      return cssUrl(dataUrl(file, content, type?.realNull?.assertString('type').text) + fragment);
    },
  };
}

function findAsset(given: Sass.Value, compilation: Compilation): AssetFile {
  const { tracker, job } = compilation;
  const url = given.assertString('path').text;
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
  const logicalName = compilation.roots.name(file);
  return compilation.addAsset({ name: logicalName, path: `assets/${name}.[hash]${ext}`, content });
}
