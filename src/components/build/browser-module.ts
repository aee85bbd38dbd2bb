// The module that brings a component's script and styles to the browser.
import path from 'node:path';
import { type DependencyTracker, readAllowed } from '../../compiler/load/index.ts';
import { decode } from '../../files/decode.ts';
import { realPath } from '../../files/disk.ts';
import { type OutputFile, outputFile } from '../../files/write.ts';
import { compileError } from '../../shared/error.ts';
import { digest } from '../../shared/hash.ts';
import { relative } from '../../shared/paths.ts';
import { ASSET_BASE, moduleOf, nameOf } from '../layout.ts';
import type { ComponentSettings } from '../options.ts';
import { ComponentSource } from '../parse/blocks.ts';
import { parseScript } from '../parse/javascript.ts';
import { relocate } from '../parse/script.ts';
import { bundle } from './bundle.ts';
import { joinCss } from './styles.ts';

/** A component's script for the browser: a block of its file, or all of a file beside it. */
interface BrowserScript {
  readonly source: ComponentSource;
  readonly text: string;
}

/** What a component's module is made from. `sheets` are its compiled style blocks. */
interface Parts {
  readonly name: string;
  readonly script: BrowserScript | undefined;
  readonly sheets: readonly string[];
}

/** The files for the browser, the module first, and the component's CSS with what its script has imported. */
interface Packed {
  readonly files: readonly OutputFile[];
  readonly css: string;
}

/** Makes the module of the component in `source`, from its script block if it has one, and its compiled style blocks. */
export function pack(
  tracker: DependencyTracker,
  settings: ComponentSettings,
  source: ComponentSource,
  inline: string | undefined,
  sheets: readonly string[],
): Promise<Packed> | Packed {
  const parts = { name: nameOf(source.file), script: findScript(tracker, source, inline), sheets };
  return settings.scripts === 'embed' ? embed(tracker, settings, parts) : forVite(tracker, settings, parts);
}

function findScript(
  tracker: DependencyTracker,
  source: ComponentSource,
  inline: string | undefined,
): BrowserScript | undefined {
  const beside = ['.js', '.ts']
    .map((extension) => nameOf(source.file) + extension)
    .filter((file) => tracker.hash(tracker.roots.absolute(file)) !== null);
  const scripts = inline === undefined ? beside : [source.file, ...beside];
  if (scripts.length > 1)
    throw compileError('COMPONENT_TWO_SCRIPTS', { places: scripts.join(', ') }, { file: source.file });
  const [file] = beside;
  if (file === undefined) return inline === undefined ? undefined : { source, text: inline };
  const { text } = decode(readAllowed(tracker, tracker.roots.absolute(file)));
  return { source: new ComponentSource(file, text), text };
}

/** One module that has both the bundled script and the CSS. */
async function embed(
  tracker: DependencyTracker,
  { config }: ComponentSettings,
  { name, script, sheets }: Parts,
): Promise<Packed> {
  const built =
    script && needsBundling(script)
      ? await bundle(tracker, script.source, script.text, config.outputStyle === 'compressed')
      : { js: script?.text ?? '', css: '' };
  const css = joinCss([built.css, ...sheets]);
  // The module makes the URLs of assets from its own, so it works wherever the output folder is served.
  const expression = css
    .split(ASSET_BASE)
    .map((part) => JSON.stringify(part))
    .join(` + new URL(${JSON.stringify(pathToOutputDir(name))}, import.meta.url) + `);
  const styles = css && `export const icecubeStyles = { hash: "${digest(css)}", css: ${expression} };\n`;
  return { css, files: [outputFile(moduleOf(name), `${built.js.trim()}\n${styles}`)] };
}

/** Plain JavaScript that imports nothing runs as it is, and so needs no esbuild. */
function needsBundling({ source, text }: BrowserScript): boolean {
  if (source.file.endsWith('.ts')) return true;
  return parseScript(source, text).references.some(({ kind }) => kind === 'static' || kind === 'dynamic');
}

/** A module that imports the script and a CSS file, and leaves bundling them to the site's own Vite build. */
function forVite(
  { roots }: DependencyTracker,
  { outputDir }: ComponentSettings,
  { name, script, sheets }: Parts,
): Packed {
  const css = joinCss(sheets);
  const folder = path.dirname(path.join(realPath(outputDir), name));
  const specifierFor = (file: string, below = ''): string =>
    path.posix.join(relative(folder, file), below).replace(/^(?!\.\.\/)/, './');
  const styles = css ? [outputFile(`${name}.ice.css`, `${css.replaceAll(ASSET_BASE, pathToOutputDir(name))}\n`)] : [];
  const lines = styles.map(({ path: file }) => `import ${JSON.stringify(`./${path.posix.basename(file)}`)};`);
  const file = script && roots.absolute(script.source.file);
  if (script && file?.endsWith('.ice.html')) {
    const moved = relocate(parseScript(script.source, script.text), ({ value }) =>
      /^\.\.?\//.test(value) ? specifierFor(path.dirname(file), value) : undefined,
    );
    lines.push(moved.trim());
  } else if (file)
    lines.push(`import * as script from ${JSON.stringify(specifierFor(file))};`, 'export default script.default;');
  return { css, files: [outputFile(moduleOf(name), `${lines.join('\n')}\n`), ...styles] };
}

/** The relative path from the folder of a component's files to the output folder. */
function pathToOutputDir(name: string): string {
  return '../'.repeat(name.split('/').length - 1) || './';
}
