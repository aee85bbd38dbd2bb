import { settingsHash } from '../../compiler/config/index.ts';
import type { Pool } from '../../compiler/engine/index.ts';
import { type Dependency, DependencyTracker, type Inputs, readAllowed } from '../../compiler/load/index.ts';
import { decode } from '../../files/decode.ts';
import { realPath } from '../../files/disk.ts';
import { encodingWarnings } from '../../files/encoding-warning.ts';
import { type FileRef, type OutputFile, refOf } from '../../files/write.ts';
import { type CompileError, isCompileError } from '../../shared/error.ts';
import { hashOf } from '../../shared/hash.ts';
import { relative } from '../../shared/paths.ts';
import { sourceOf } from '../layout.ts';
import type { ComponentSettings } from '../options.ts';
import { blocksOf, ComponentSource } from '../parse/blocks.ts';
import { parseServerScript } from '../parse/javascript.ts';
import { ServerScript } from '../parse/server-script.ts';
import { pack } from './browser-module.ts';
import type { CachedBuild } from './cache.ts';
import { type CompiledBlock, compileBlock } from './styles.ts';

/** A failed build. It has `inputs` only if Sass reported the error, and can then be cached. */
export interface Failure {
  readonly error: CompileError;
  readonly inputs: Inputs | null;
}

type BuildOutcome = { readonly build: CachedBuild; readonly files: readonly OutputFile[] } | Failure;

/** A hash of all that can change a build, other than files. */
export function hashOfSettings(
  { config, styles, scripts, outputDir }: ComponentSettings,
  { roots }: DependencyTracker,
): string {
  // A module for Vite imports its sources by a relative path.
  const outputPath = scripts === 'vite' && relative(roots.theme, realPath(outputDir));
  return hashOf(JSON.stringify([settingsHash(config, roots), styles, scripts, outputPath]));
}

/** Builds one component, and writes nothing. */
export async function buildComponent(pool: Pool, settings: ComponentSettings, name: string): Promise<BuildOutcome> {
  const tracker = new DependencyTracker(settings.config);
  const file = sourceOf(name);
  const inputsWith = (styles: readonly CompiledBlock[]): Inputs => ({
    source: file,
    settings: hashOfSettings(settings, tracker),
    facts: distinct([...tracker.facts, ...styles.flatMap((block) => block.dependencies ?? [])]),
  });
  try {
    const decoded = decode(readAllowed(tracker, tracker.roots.absolute(file)));
    const source = new ComponentSource(file, decoded.text);
    const blocks = blocksOf(source);
    const server = parseServerScript(source, blocks.server);
    await new ServerScript(settings.config.root, source, server).check();

    const styles = await Promise.all(blocks.styles.map((block) => compileBlock(pool, settings, source, block)));
    const error = styles.find((block) => block.error)?.error;
    if (error) return { error, inputs: styles.every((block) => block.dependencies) ? inputsWith(styles) : null };

    const sheets = styles.map((block) => block.css);
    const packed = await pack(tracker, settings, source, blocks.browser, sheets);
    const assets = new Map(styles.flatMap((block) => block.assets.map((one) => [one.path, one])));
    const files = [...packed.files, ...assets.values()];
    const refs = files.map(refOf) as [FileRef, ...FileRef[]];
    const warnings = [...encodingWarnings(file, decoded), ...styles.flatMap((block) => block.warnings)];
    return { build: { inputs: inputsWith(styles), server, css: packed.css, files: refs, warnings }, files };
  } catch (error) {
    if (isCompileError(error)) return { error, inputs: null };
    throw error;
  }
}

/** Deduplicates and sorts, for a stable file. If a file changed mid-build, both entries stay, so the build is stale. */
function distinct(dependencies: readonly Dependency[]): Dependency[] {
  const texts = new Set(dependencies.map((one) => JSON.stringify(one)));
  return [...texts].sort().map((text) => JSON.parse(text) as Dependency);
}
