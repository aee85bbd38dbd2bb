import path from 'node:path';
import type * as Sass from 'sass-embedded';
import { failure } from '../../shared/compile-error.ts';
import { hashOf, shortHash } from '../../shared/hash.ts';
import { dataUrl } from '../../shared/media-type.ts';
import type { CustomFunction } from '../config/extensions.ts';
import { readAllowed } from '../load/sources.ts';
import { splitUrl } from '../syntax/urls.ts';
import type { Draft } from './compilation.ts';

/** The file that a call names. */
interface Named {
  readonly file: string;
  readonly content: Buffer;
  readonly query: string;
  readonly fragment: string;
}

type UrlMaker = (named: Named, draft: Draft, more: readonly Sass.Value[]) => string | Promise<string>;

/** The functions that every stylesheet has. Each takes a path, relative to the root or the entry, and gives a `url()`. */
const BUILT_INS: Readonly<Record<string, UrlMaker>> = {
  'asset-url($path)': async ({ file, content, query, fragment }, draft) =>
    `${await urlFor(file, content, draft)}${query.length > 1 ? `${query}&` : '?'}h=${shortHash(hashOf(content))}${fragment}`,
  'data-uri($path, $type: null)': ({ file, content, fragment }, _, [type]) =>
    dataUrl(file, content, type?.realNull?.assertString('type').text) + fragment,
};

/** The built-in functions, for one stylesheet. */
export function builtIns(sass: typeof Sass, draft: Draft): Record<string, CustomFunction> {
  const bind =
    (make: UrlMaker): CustomFunction =>
    async ([given, ...more]) => {
      const url = await make(find((given as Sass.Value).assertString('path').text, draft), draft, more);
      return new sass.SassString(`url(${JSON.stringify(url)})`, { quotes: false });
    };
  return Object.fromEntries(Object.entries(BUILT_INS).map(([signature, make]) => [signature, bind(make)]));
}

function find(url: string, draft: Draft): Named {
  const { survey, job } = draft;
  const { name, query, fragment } = splitUrl(url);
  for (const folder of [survey.roots.theme, path.dirname(survey.roots.absolute(job.source))]) {
    const file = draft.locate(path.join(folder, name));
    if (file === undefined) continue;
    if (survey.roots.isHidden(file)) throw failure('ASSET_REFUSED', { url });
    return { file, content: readAllowed(survey, file), query, fragment };
  }
  throw failure('ASSET_NOT_FOUND', { url });
}

/** A file that is not served from where it stands is copied to where it will be. */
async function urlFor(file: string, content: Buffer, draft: Draft): Promise<string> {
  const served = draft.publicPathOf(file);
  if (served !== undefined) return draft.urlOf(served);
  const { name, ext } = path.parse(file);
  return draft.addAsset({ name: draft.survey.roots.name(file), path: `assets/${name}.[hash]${ext}`, content });
}
