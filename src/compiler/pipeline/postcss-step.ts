import { diagnose, NOWHERE } from '../../shared/diagnostic.ts';
import { compileError } from '../../shared/error.ts';
import { escapeRegExp } from '../../shared/escape.ts';
import type { Sources } from '../load/sources.ts';
import type { Compilation } from './compilation.ts';
import { locate } from './diagnostics/unevaluated.ts';
import { findConfig } from './postcss/find-config.ts';
import { runInProcess } from './postcss/process.ts';
import type { Use } from './postcss/protocol.ts';
import { recordUses } from './postcss-dependencies.ts';

/** Takes the CSS through the plugins of the PostCSS config that `wanted` stands for. */
export async function runPostcss(
  compilation: Compilation,
  wanted: true | string,
  sources: Sources,
  closed: AbortSignal,
): Promise<void> {
  const { config, tracker, job, css, map } = compilation;
  const { roots } = tracker;
  const { file: configFile, project } = findConfig(tracker, wanted);
  const uses: Use[] = [];
  const startedAt = Date.now();
  const compress = config.outputStyle === 'compressed';
  const result = await runInProcess(
    { css, map, configFile, from: roots.absolute(job.source), target: job.target, compress },
    { ...config, cwd: project, purpose: job.purpose, signal: job.signal, closed, onUse: (use) => uses.push(use) },
  ).finally(() => recordUses(compilation, uses, { project, startedAt }));

  const clean = (text: string): string => roots.sanitize(roots.scrub(text).replaceAll(`${project}/`, ''));
  if (result.kind !== 'done') {
    const { kind, cause, excerpt } = result;
    const code = kind === 'unloadable' ? 'POSTCSS_CONFIG_FAILED' : 'POSTCSS_FAILED';
    const position = excerpt ? locate(sources, new RegExp(escapeRegExp(excerpt))) : NOWHERE;
    throw compileError(code, { name: roots.name(configFile), cause: clean(cause) }, position);
  }
  compilation.css = result.css;
  compilation.map = result.map;
  for (const text of result.warnings) compilation.warn(diagnose('POSTCSS_WARNING', { cause: clean(text) }));
}
