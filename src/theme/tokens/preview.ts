import path from 'node:path';
import type { Stylesheet } from '../../compiler/pipeline/index.ts';
import { dataUrl } from '../../shared/media-type.ts';
import { encodePath } from '../../shared/paths.ts';
import type { Preview } from '../../shared/types/index.ts';
import type { Store } from '../../store/store.ts';
import type { PairRecord } from '../config/snapshot.ts';
import type { Catalog, Link } from '../status/catalog.ts';
import { compareBuilds } from '../status/compare.ts';

/** A trial's stylesheet as the admin page shows it. */
export async function previewOf(
  store: Store,
  catalog: Catalog,
  record: PairRecord,
  sheet: Stylesheet,
): Promise<Preview> {
  const { cssPath, context } = record.pair;
  // An asset that exists only in the preview is not served, so we inline it as a data URL.
  const css = sheet.assets
    .filter((asset) => catalog.files.get(asset.path)?.hash !== asset.hash)
    .reduce((text, asset) => {
      const url = encodePath(path.posix.relative(path.posix.dirname(cssPath), asset.path));
      const inlined = `"${dataUrl(asset.path, asset.content)}`;
      return text.replaceAll(`"${url}?`, `${inlined}#`).replaceAll(`"${url}`, inlined);
    }, sheet.css);
  const diff = await compareBuilds(store, record.output.build, sheet.css);
  return { cssPath, context, url: (catalog.links.get(cssPath) as Link).url, css, diff };
}
