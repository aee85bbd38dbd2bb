// The pipeline: the steps that one stylesheet goes through, in their order.

import path from 'node:path';
import { advise, diagnose } from '../../shared/diagnostic.ts';
import { compileError, isCompileError, messageOf } from '../../shared/error.ts';
import { letVisitorsIn } from '../../shared/pace.ts';
import { encodePath, relative } from '../../shared/paths.ts';
import { runInWorker } from '../../shared/worker.ts';
import { browsersFor } from '../config/browsers.ts';
import { type Config, needsDirectives, OPTIMIZING, settingsHash } from '../config/config.ts';
import type { Job } from '../config/job.ts';
import type { Roots } from '../config/roots.ts';
import type { Pool } from '../engine/pool.ts';
import { filesRead, type Inputs } from '../load/inputs.ts';
import { DependencyTracker } from '../load/tracker.ts';
import { KEPT_MARK } from '../syntax/directives.ts';
import { Compilation } from './compilation.ts';
import { findRawDirectives } from './diagnostics/raw-directives.ts';
import { findUnevaluated } from './diagnostics/unevaluated.ts';
import { isMalformedCss, workerFailure } from './diagnostics/worker-failure.ts';
import { findSuspects } from './diagnostics/wrong-version.ts';
import { runSass, runSassWithTransforms } from './sass.ts';
import type { SassOutput } from './sass-run.ts';
import type { CompileOutcome, Stylesheet } from './stylesheet.ts';
import type { SourceMap } from './workers/mappings.ts';
import type { applySteps } from './workers/steps.ts';

const STEPS = new URL('./workers/steps.ts', import.meta.url);
const MAX_OUTPUT_BYTES = 50 * 1024 * 1024;
/** Errors that the sources did not cause. A PostCSS config most often fails to load until a package is installed. */
const SYSTEM_ERRORS = ['ENGINE_LOST', 'WORKER_FAILED', 'POSTCSS_CONFIG_FAILED'];

/** The work of `compileStylesheet`. */
export async function runJob(pool: Pool, config: Config, job: Job): Promise<CompileOutcome> {
  const { transforms = [] } = config;
  const tracker = new DependencyTracker(config);
  const settings = settingsHash(config, tracker.roots);
  const inputsSoFar = (): Inputs => ({ source: job.source, settings, facts: tracker.facts });
  try {
    const transformed = { ...config };
    for (const transform of transforms) Object.assign(transformed, transform.config?.(transformed, job));
    const compilation = await Compilation.start(pool, transformed, tracker, job);
    const output = await runPipeline(compilation);
    const inputs = inputsSoFar();
    return { sheet: finish(compilation, output, inputs), inputs };
  } catch (error) {
    if (!isCompileError(error)) throw error;
    const systemErrors = [...SYSTEM_ERRORS, ...transforms.flatMap((transform) => transform.systemErrors ?? [])];
    return { error, inputs: systemErrors.includes(error.code) ? null : inputsSoFar() };
  }
}

/** Takes `compilation` through Sass and the plugins, and returns what Sass has made. */
async function runPipeline(compilation: Compilation): Promise<SassOutput> {
  const { config, hooks, sheet, transforms } = compilation;
  await hooks.emit('beforeFile', sheet);
  const extracts = hooks.has('extractAsset');
  // Assets are found through a source map of the expanded CSS, which this run can make on the side.
  const traceable = extracts && config.outputStyle === 'expanded';
  const output = await runSassWithTransforms(traceable ? { ...config, sourceMap: 'file' } : config, compilation);
  await letVisitorsIn();
  if (Buffer.byteLength(output.css) > MAX_OUTPUT_BYTES) throw compileError('OUTPUT_TOO_LARGE');
  compilation.css = output.css;
  compilation.map = config.sourceMap === 'none' ? null : output.map;
  for (const transform of transforms) await transform.afterSass?.();

  await hooks.emit('beforeExtractAssets', sheet);
  const traced = async (): Promise<SassOutput> =>
    traceable ? output : runSass({ ...config, outputStyle: 'expanded', sourceMap: 'file', logger: {} }, compilation);
  if (extracts) await (await import('./extract.ts')).extractAssets(compilation, traced);
  if (config.postcss) {
    await runSteps(compilation);
    await (await import('./postcss-step.ts')).runPostcss(compilation, config.postcss, output.sources);
  }
  await optimize(compilation);
  await hooks.emit('afterFile', sheet);

  // These checks come last, because a plugin may have replaced the leftover variables and calls.
  const { css, roots } = compilation;
  const leftovers = [
    ...findRawDirectives(css, output.sources, config),
    ...findSuspects(config.sassVersion, { ...output, css }, roots),
    ...findUnevaluated(css, output.sources),
  ];
  for (const warning of leftovers) compilation.warn(warning);
  await letVisitorsIn();
  return output;
}

/** Mirrors the CSS, runs the steps of the transforms and the plugins' hooks, and adds vendor prefixes. */
async function optimize(compilation: Compilation): Promise<void> {
  const { config, hooks, sheet, transforms } = compilation;
  if (config.direction) compilation.steps.mirror = config.outputStyle;
  const custom = transforms.flatMap((transform) => transform.cssStep?.() ?? []);
  if (custom.length > 0) compilation.steps.custom = custom;
  for (const hook of OPTIMIZING) {
    // A plugin must see the CSS as it stands by then. With none in between, all steps share one parse.
    if (hooks.has(hook)) await runSteps(compilation);
    await hooks.emit(hook, sheet);
  }
  if (config.targets) compilation.steps.prefixes = browsersFor(config.targets);
  if (needsDirectives(config) && (config.targets || compilation.css.includes(`/*${KEPT_MARK}`))) {
    compilation.steps.dropDirectives = true;
  }
  await runSteps(compilation);
  await hooks.emit('afterOptimize', sheet);
}

/** Takes the CSS through the steps that have been queued. They wait for this call so that they can share one parse. */
async function runSteps(compilation: Compilation): Promise<void> {
  const { css, map, steps, config } = compilation;
  if (Object.keys(steps).length === 0) return;
  compilation.steps = {};
  try {
    const result = await runInWorker<typeof applySteps>(STEPS, 'applySteps', { css, map, steps }, config.timeoutMs);
    compilation.css = result.css;
    compilation.map = result.map;
    for (const cause of result.complaints) compilation.warn(diagnose('MIRROR_DIRECTIVE', { cause }));
  } catch (error) {
    if (error instanceof Error && error.name === 'AbortError') {
      throw compileError('PREFIX_TIMEOUT', { limit: config.timeoutMs });
    }
    if (!isMalformedCss(error)) throw workerFailure(error);
    const cause = messageOf(error).replace('<css input>:', '').trim();
    if (steps.mirror) throw compileError('MIRROR_FAILED', { cause });
    // Browsers skip what they cannot read, so CSS that works without targets must not fail with them.
    compilation.warn(advise(diagnose('PREFIXES_SKIPPED', { cause }), 'ADVICE_MALFORMED_CSS'));
  }
}

function finish(compilation: Compilation, { warnings }: SassOutput, inputs: Inputs): Stylesheet {
  const { roots, disk } = compilation.tracker;
  const bytes = Buffer.byteLength(compilation.css);
  if (bytes > MAX_OUTPUT_BYTES) throw compileError('OUTPUT_TOO_LARGE');
  // Like Sass, we mark CSS that is not ASCII as UTF-8. We do it last, because other tools drop or move the mark.
  const utf8Mark = compilation.config.outputStyle === 'expanded' ? '@charset "UTF-8";\n' : '\uFEFF';
  const mark = bytes === compilation.css.length ? '' : utf8Mark;
  const map = compilation.map && relativeMap(compilation.map, compilation.folder, roots);
  return {
    css: mark + compilation.css,
    map: map && mark.endsWith('\n') ? { ...map, mappings: `;${map.mappings}` } : map,
    warnings: [...compilation.warnings, ...warnings],
    findings: compilation.findings,
    assets: [...compilation.assets.values()],
    names: compilation.names,
    files: filesRead(inputs).map((path) => ({ path, mtime: disk.stat(roots.absolute(path))?.mtimeMs ?? 0 })),
  };
}

/** `map` with its sources relative to `folder`. */
function relativeMap(map: SourceMap, folder: string, roots: Roots): SourceMap {
  const locate = (id: string): string => encodePath(relative(folder, roots.absolute(roots.name(id))));
  return { ...map, sources: map.sources.map((id) => (path.isAbsolute(id) ? locate(id) : id)) };
}
