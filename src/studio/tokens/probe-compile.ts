// The compile that both the probe and the tracing of colours run, and the reading of its CSS.
import type { Config } from '../../compiler/config/index.ts';
import { isRunaway, type Pool } from '../../compiler/engine/index.ts';
import { type CompileOutcome, compileStylesheet, isMalformedCss } from '../../compiler/pipeline/index.ts';
import { freeId } from '../../design/overrides/index.ts';
import { designIn, findingsOf } from '../../design/transform.ts';
import { runInWorker } from '../../shared/worker.ts';
import { jobOf, type Target } from '../../site/config/target.ts';
import { type Listener, type NumberedPlace, probeTransform } from './probe-transform.ts';
import type * as Readers from './probed-css.ts';

const PROBED_CSS = new URL('./probed-css.ts', import.meta.url);

/** The config of a probing compile. It leaves out what only changes the finished CSS. */
export function probingConfig(config: Config): Config {
  const plugins = config.plugins.filter((plugin) => plugin.importNotFound);
  return {
    ...config,
    outputStyle: 'expanded',
    sourceMap: 'none',
    targets: null,
    customScss: undefined,
    plugins,
    logger: {},
  };
}

/** Compiles the entry, and passes the value of each place through `listener`. A place's number is its index in `numbered`. */
export async function compileProbing(
  pool: Pool,
  target: Target,
  listener: Listener,
  signal: AbortSignal | undefined,
): Promise<CompileOutcome & { numbered: readonly NumberedPlace[] }> {
  const { transforms = [], ...config } = probingConfig(target.config);
  const { transform, numbered } = probeTransform(listener);
  const outcome = await compileStylesheet(
    pool,
    { ...config, transforms: [...transforms, transform] },
    { ...jobOf(target), purpose: 'inspect', quiet: true, signal },
  );
  // A run that Sass could not finish may succeed on a machine that is less busy, so its result must not be kept.
  if (isRunaway(outcome.error)) return { numbered, error: outcome.error, inputs: null };
  if (!outcome.sheet) return { numbered, ...outcome };

  // A token has the id of the override that is at its place, even if that override has come from another place.
  const { overrides, anchors } = designIn(target.config);
  const overrideAt = new Map(Object.entries(findingsOf(outcome.sheet).places).map(([id, placeId]) => [placeId, id]));
  const idAt = (placeId: string): string =>
    overrideAt.get(placeId) ?? freeId(placeId, (id) => Object.hasOwn(overrides, id) && Object.hasOwn(anchors, id));
  return { numbered: numbered.map((one) => ({ ...one, id: idAt(one.placeId) })), ...outcome };
}

/** Calls a function of `probed-css.ts` in a worker thread. It gives nothing for malformed CSS, or if it is interrupted. */
export async function readProbedCss<Name extends keyof typeof Readers>(
  { config }: Target,
  name: Name,
  input: Parameters<(typeof Readers)[Name]>[0],
): Promise<{ read?: Awaited<ReturnType<(typeof Readers)[Name]>>; isInterrupted: boolean }> {
  try {
    return {
      read: await runInWorker<(typeof Readers)[Name]>(PROBED_CSS, name, input, config.timeoutMs),
      isInterrupted: false,
    };
  } catch (error) {
    return { isInterrupted: !isMalformedCss(error) };
  }
}
