import fs from 'node:fs';
import path from 'node:path';
import { outputFile, writeFiles } from '../../files/write.ts';
import { causeOf, ThemeScssError } from '../../shared/error.ts';
import { moduleOf, VITE_ENTRY } from '../layout.ts';
import { runtimeFor } from '../render/tags.ts';

/** One value of Vite's manifest, whose key is the source. */
interface Chunk {
  readonly file: string;
  readonly css?: readonly string[];
  readonly assets?: readonly string[];
}

/** What Vite has made of a set: the file that its entry became, and all files that it wrote. */
export interface ViteBuild {
  readonly entry: string;
  readonly files: ReadonlySet<string>;
}

/** Writes the module that Vite starts from: the runtime, with a lazy import of each component. */
export async function writeViteEntry(outputDir: string, names: readonly string[]): Promise<void> {
  const code = runtimeFor(names.toSorted().map((name) => [name, `./${moduleOf(name)}`]));
  await writeFiles(outputDir, [outputFile(VITE_ENTRY, code)]);
}

/** Reads the manifest in `viteOutDir`. One build may have the entries of several sets, and ours is in `outputDir`. */
export function readViteBuild(viteOutDir: string, outputDir: string): ViteBuild {
  try {
    const text = fs.readFileSync(path.join(viteOutDir, '.vite/manifest.json'), 'utf8');
    const manifest: Record<string, Chunk> = JSON.parse(text);
    const ours = path.join(outputDir, VITE_ENTRY).replaceAll(path.sep, '/');
    const [source] = Object.keys(manifest).filter((key) => ours.endsWith(key.replace(/^(\.\.\/)*/, '/')));
    if (source === undefined) throw new Error(`${VITE_ENTRY} is not among its inputs`);
    const files = Object.values(manifest).flatMap(({ file, css = [], assets = [] }) => [file, ...css, ...assets]);
    return { entry: (manifest[source] as Chunk).file, files: new Set(files) };
  } catch (error) {
    throw new ThemeScssError('VITE_NOT_BUILT', { cause: causeOf(error) });
  }
}
