import type { ChildNode } from 'postcss';
import { fileLoader } from '../../compiler/build/index.ts';
import type { Plugin } from '../../compiler/config/index.ts';
import type { Pool } from '../../compiler/engine/index.ts';
import type { Dependency } from '../../compiler/load/index.ts';
import { compileStylesheet, type Stylesheet } from '../../compiler/pipeline/index.ts';
import { fetchedUrls, Patch, parseCss, relativeUrls, splitUrl } from '../../compiler/syntax/index.ts';
import type { OutputFile } from '../../files/write.ts';
import { type CompileError, compileError } from '../../shared/error.ts';
import type { Diagnostic } from '../../shared/types/index.ts';
import { ASSET_BASE, nameOf } from '../layout.ts';
import type { ComponentSettings } from '../options.ts';
import type { Blocks, ComponentSource } from '../parse/blocks.ts';
import { confine, withRootRules } from './scope.ts';

/** The result of compiling one style block. Its dependencies are recorded even if it fails. */
export interface CompiledBlock {
  readonly dependencies: readonly Dependency[] | undefined;
  readonly css: string;
  readonly assets: readonly OutputFile[];
  readonly warnings: readonly Diagnostic[];
  readonly error?: CompileError;
}

/** Compiles a style block as a stylesheet of its own, with the path of the component's file. */
export async function compileBlock(
  pool: Pool,
  { config, styles }: ComponentSettings,
  source: ComponentSource,
  { text, global }: Blocks['styles'][number],
): Promise<CompiledBlock> {
  const nested = styles === 'nesting';
  const patch = global ? new Patch(text) : withRootRules(text);
  const plugins = [...config.plugins, fileLoader(), ...(global ? [] : [scoping(nameOf(source.file), nested)])];
  const { sheet, error, inputs } = await compileStylesheet(
    pool,
    { ...config, plugins },
    { source: source.file, target: 'styles.css', publicDir: null, text: patch.text, syntax: nested ? 'css' : 'scss' },
  );
  // Sass has seen only the patched block. A position and its excerpt must be those of the whole file.
  const inFile = (diagnostic: Diagnostic): Diagnostic => {
    if (diagnostic.file !== source.file || diagnostic.line === null) return diagnostic;
    const { line, column } = patch.originOf(diagnostic.line - 1, (diagnostic.column ?? 1) - 1);
    return { ...diagnostic, ...source.position(line + 1, column + 1) };
  };
  const dependencies = inputs?.facts;
  if (error) {
    const failed = inFile({ ...error.diagnostic, file: error.file ?? source.file });
    return { dependencies, css: '', assets: [], warnings: [], error: compileError(failed) };
  }
  return { dependencies, css: forInlining(sheet, source), assets: sheet.assets, warnings: sheet.warnings.map(inFile) };
}

function scoping(name: string, nested: boolean): Plugin {
  return {
    name: 'scope',
    beforeOptimize(sheet) {
      const root = parseCss(sheet.css);
      confine(root, `[data-icecube=${JSON.stringify(name)}]`, nested);
      sheet.update(root.toString());
    },
  };
}

/** Prepares the CSS for inlining in a page: removes the BOM or `@charset`, and puts a placeholder in asset URLs. */
function forInlining({ css, assets }: Stylesheet, source: ComponentSource): string {
  const root = parseCss(css.replace(/^(\uFEFF|@charset "UTF-8";\n)/, ''));
  root.walkAtRules('import', ({ params }) => {
    const url = fetchedUrls(`@import ${params}`)[0]?.url;
    // In inlined CSS, the browser would resolve a relative URL against each page.
    if (url !== undefined && !URL.canParse(url) && !url.startsWith('/'))
      throw source.failureAt(Math.max(0, source.text.indexOf(url)), 'COMPONENT_CSS_IMPORT', { url });
  });
  for (const { url, replace } of relativeUrls(root)) {
    if (assets.some(({ path }) => path === splitUrl(url).name)) replace(ASSET_BASE + url);
  }
  return root.toString();
}

/** Several stylesheets as one. A browser ignores an `@import` that follows a rule, so those go first. */
export function joinCss(sheets: readonly string[]): string {
  const terminated = sheets.filter(Boolean).map((css) => css.replace(/(?<![;}/])$/, ';'));
  const root = parseCss(terminated.join('\n'));
  const isHeader = (node: ChildNode): boolean =>
    node.type === 'atrule' && !node.nodes && /^(import|layer)$/i.test(node.name);
  root.prepend(root.nodes.filter(isHeader).map((node) => node.remove()));
  return root.toString().trim();
}
