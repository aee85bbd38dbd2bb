import path from 'node:path';
import type * as Esbuild from 'esbuild';
import type { DependencyTracker } from '../../compiler/load/index.ts';
import { decode } from '../../files/decode.ts';
import { positionIn } from '../../shared/diagnostic.ts';
import { type CompileError, compileError, messageOf } from '../../shared/error.ts';
import { requirePeer } from '../../shared/manifest.ts';
import { isAsset } from '../../shared/media-type.ts';
import { ancestors } from '../../shared/paths.ts';
import type { ComponentSource } from '../parse/blocks.ts';

const SCRIPT_EXTENSIONS = ['.tsx', '.ts', '.jsx', '.js'];

/** Bundles `text`, which is all or part of `source`, with its imports. Each file read is tracked as a dependency. */
export async function bundle(
  tracker: DependencyTracker,
  source: ComponentSource,
  text: string,
  minify: boolean,
): Promise<{ js: string; css: string }> {
  const { roots } = tracker;
  const file = roots.absolute(source.file);
  for (const other of filesAffecting(file)) tracker.hash(other);
  const setup = (build: Esbuild.PluginBuild): void =>
    build.onLoad({ filter: /./, namespace: 'file' }, ({ path }) => load(tracker, path));
  try {
    const { outputFiles } = await requirePeer<typeof Esbuild>('esbuild', 'it').build({
      stdin: {
        contents: text,
        sourcefile: file,
        resolveDir: path.dirname(file),
        loader: file.endsWith('.ts') ? 'ts' : 'js',
      },
      absWorkingDir: roots.theme,
      bundle: true,
      format: 'esm',
      minify,
      external: ['https://*', 'http://*'],
      write: false,
      outfile: 'bundle.js',
      logLevel: 'silent',
      plugins: [{ name: 'track-dependencies', setup }],
    });
    const textOf = (extension: string): string => outputFiles.find(({ path }) => path.endsWith(extension))?.text ?? '';
    return { js: textOf('.js'), css: textOf('.css').trim() };
  } catch (error) {
    throw describe(tracker, source, error);
  }
}

function load(tracker: DependencyTracker, file: string): Esbuild.OnLoadResult {
  const bytes = tracker.read(file);
  for (const other of filesAffecting(file)) tracker.hash(other);
  return isAsset(file) ? { contents: bytes, loader: 'dataurl' } : { contents: decode(bytes).text, loader: 'default' };
}

/** The files whose appearance or change could make esbuild resolve or compile `file` differently. */
function filesAffecting(file: string): string[] {
  const [packageFolder] = /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(file) ?? [];
  if (packageFolder) return [path.join(packageFolder, 'package.json')];
  const { dir, name } = path.parse(file);
  const stems = [path.join(dir, name), ...(name === 'index' ? [dir] : [])];
  return [
    ...stems.flatMap((stem) => SCRIPT_EXTENSIONS.map((end) => stem + end)),
    ...ancestors(dir).map((folder) => path.join(folder, 'tsconfig.json')),
  ];
}

function describe({ roots, disk }: DependencyTracker, source: ComponentSource, error: unknown): CompileError {
  const [first] = (error as Partial<Esbuild.BuildFailure>).errors ?? [];
  const params = { cause: roots.scrub(first?.text ?? messageOf(error)) };
  if (!first?.location) return compileError('BUNDLE_FAILED', params, { file: source.file });
  const { file, line, column, lineText } = first.location;
  const absolute = roots.absolute(file);
  const name = roots.name(absolute);
  const text = name === source.file ? source.text : decode(disk.read(absolute).bytes).text;
  // The column is counted in bytes.
  const characters = Buffer.from(lineText).toString('utf8', 0, column).length;
  return compileError('BUNDLE_FAILED', params, positionIn(name, text, line, characters + 1));
}
