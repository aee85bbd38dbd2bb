// These warnings are about the disk as it is now, so they are not stored: they come and go with the files.
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { Roots } from '../../compiler/config/index.ts';
import { filesRead, type Inputs } from '../../compiler/load/index.ts';
import { MAX_KEPT } from '../../compiler/pipeline/index.ts';
import { type FetchedUrl, relativeReferences } from '../../compiler/syntax/index.ts';
import { decode } from '../../files/decode.ts';
import { Disk } from '../../files/disk.ts';
import { advise, diagnose, NOWHERE, type Position, positionOfMatch, withFix } from '../../shared/diagnostic.ts';
import { escapeRegExp } from '../../shared/escape.ts';
import { isAsset } from '../../shared/media-type.ts';
import { decodePath } from '../../shared/paths.ts';
import { remember } from '../../shared/remember.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { publicLocations } from '../config/public-files.ts';
import type { Snapshot } from '../config/snapshot.ts';
import type { Target } from '../config/target.ts';
import type { Catalog, Link } from '../links/catalog.ts';

/** The relative URLs in a stylesheet, by its hash. */
const referencesByBuild = new LRUCache<string, readonly FetchedUrl[]>({ max: 1000 });
/** For each set of inputs, the position in the sources where each file name appears. */
const positionsByInputs = new WeakMap<Inputs, Map<string, Position>>();

/** Finds the relative URLs in published CSS that lead to nothing that we serve. */
export class BrokenUrls {
  readonly #snapshot: Snapshot;
  readonly #catalog: Catalog;
  readonly #disk = new Disk();
  /** Pairs often share their images, and finding one takes several system calls. */
  readonly #served = new Map<string, boolean>();
  readonly #roots: Roots;
  /** The file that a broken URL probably means, by the pair's source and the URL. */
  readonly #meant = new Map<string, string | undefined>();
  readonly #texts = new Map<string, string>();

  constructor(snapshot: Snapshot, catalog: Catalog) {
    this.#snapshot = snapshot;
    this.#catalog = catalog;
    this.#roots = new Roots(snapshot.config);
  }

  /** Returns a warning for each file that the pair's CSS refers to and that we do not serve. */
  of(target: Target): Diagnostic[] {
    // `fileLoader` has already warned about the files that it could not find.
    const reported = new Set(target.output.warnings.map(({ params }) => params?.url));
    const broken = new Map<string, [FetchedUrl, string | null]>();
    for (const reference of this.#referencesOf(target)) {
      const file = this.#fileBehind(reference.url, target.pair.cssPath);
      const key = file ?? reference.url;
      if (!reported.has(reference.url) && !broken.has(key) && !this.#isServed(file)) broken.set(key, [reference, file]);
    }
    const warnings = [...broken.values()].slice(0, MAX_KEPT).map((one) => this.#describe(target, ...one));
    if (broken.size > MAX_KEPT) warnings.push(diagnose('MORE_BROKEN_URLS', { count: broken.size - MAX_KEPT }));
    return warnings;
  }

  #referencesOf({ output: { build } }: Target): readonly FetchedUrl[] {
    const css = build?.files[0];
    if (!css) return [];
    const file = path.join(this.#snapshot.outputDir, css.path);
    const known = referencesByBuild.get(css.hash);
    if (known || this.#disk.hash(file) !== css.hash) return known ?? [];
    const found = relativeReferences(this.#textOf(file));
    referencesByBuild.set(css.hash, found);
    return found;
  }

  /** The path below the theme that a browser asks for. Null if the URL leads out of the theme. */
  #fileBehind(url: string, cssPath: string): string | null {
    const sheet = new URL((this.#catalog.links.get(cssPath) as Link).ownUrl, 'http://site.invalid');
    const root = new URL(`./${'../'.repeat(cssPath.split('/').length - 1)}`, sheet).pathname;
    const asked = URL.parse(url, sheet.href)?.pathname;
    return asked?.startsWith(root) ? decodePath(asked.slice(root.length)) : null;
  }

  #isServed(file: string | null): boolean {
    if (file === null) return false;
    if (this.#catalog.files.has(file) || this.#catalog.links.has(file)) return true;
    const { outputDir, config } = this.#snapshot;
    return remember(this.#served, file, () =>
      publicLocations({ outputDir, engine: config }, file).some((one) => this.#isFile(one)),
    );
  }

  #describe({ pair, output: { inputs } }: Target, { url, imported }: FetchedUrl, file: string | null): Diagnostic {
    const roots = this.#roots;
    const name = decodePath(url.replace(/[?#].*/s, ''));
    const position = inputs ? this.#positionOf(path.posix.basename(name), inputs) : NOWHERE;
    const warning = diagnose('URL_NOT_SERVED', { url: url.slice(0, 300), path: pair.cssPath }, position);
    if (file !== null && this.#isFile(roots.absolute(file)))
      return advise(warning, 'ADVICE_NEVER_SERVED', { path: file });

    const meant = inputs && remember(this.#meant, `${pair.scssPath} ${name}`, () => this.#fileMeantBy(name, inputs));
    if (meant && imported) return advise(warning, 'ADVICE_INCLUDE_CSS', { name: name.replace(/\.css$/, '') });
    if (name.startsWith('~') && !meant) return advise(warning, 'IMPORT_NOT_INSTALLED', { name: packageNameIn(name) });
    if (meant) {
      const advised = advise(warning, 'ADVICE_COPY_ASSET', { path: roots.name(meant) });
      return isAsset(meant) ? withFix(advised, { copyAssets: true }) : advised;
    }
    if (file === null) return advise(warning, 'ADVICE_URL_LEAVES_THEME');
    return advise(warning, 'ADVICE_CREATE_FILE', { path: file });
  }

  /** Authors often write a URL relative to the SCSS file instead of the CSS or, as for a bundler, into a package. */
  #fileMeantBy(name: string, inputs: Inputs): string | undefined {
    const roots = this.#roots;
    const beside = [...new Set(filesRead(inputs).map((source) => path.dirname(source)))];
    const inPackages = roots.packageFolders.map((folder) =>
      path.join(folder, name.replace(/^~|^.*node_modules\//, '')),
    );
    return [...beside.map((folder) => roots.absolute(path.join(folder, name))), ...inPackages].find(
      (one) => this.#isFile(one) && roots.allows(one) && !roots.isHidden(one),
    );
  }

  /** Where a file's name first appears in the sources. */
  #positionOf(name: string, inputs: Inputs): Position {
    const positions = remember(positionsByInputs, inputs, () => new Map());
    return remember(positions, name, () => (name && this.#search(name, inputs)) || NOWHERE);
  }

  #search(name: string, inputs: Inputs): Position | undefined {
    const roots = this.#roots;
    const pattern = new RegExp(String.raw`(?<![\w.-])${escapeRegExp(name)}`);
    for (const source of filesRead(inputs).filter((file) => /\.(s[ac]|c)ss$/.test(file))) {
      const file = roots.absolute(source);
      const position = roots.allows(file) && positionOfMatch(roots.name(file), this.#textOf(file), pattern);
      if (position) return position;
    }
    return undefined;
  }

  #textOf(file: string): string {
    try {
      return remember(this.#texts, file, () => decode(this.#disk.read(file).bytes).text);
    } catch {
      // The file was removed after the compile, so the pair is stale and will be compiled again.
      return '';
    }
  }

  #isFile(file: string): boolean {
    return this.#disk.stat(file)?.isFile() === true;
  }
}

/** `~@scope/kit/dist/a.css` → `@scope/kit`. */
function packageNameIn(url: string): string {
  return /^~\/?((?:@[^/]+\/)?[^/]*)/.exec(url)?.[1] ?? url;
}
