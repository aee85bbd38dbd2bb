// The design as a source transform: it is the only way in which overrides and uploads get into a compile.
import type { Config, Job, SourceTransform, TransformContext, TransformHooks } from '../compiler/config/index.ts';
import type { Stylesheet } from '../compiler/pipeline/index.ts';
import { mapValues } from '../shared/keyed.ts';
import { isPageId } from '../shared/page-token.ts';
import type { Design } from '../shared/types/design.ts';
import { withoutUnusedRange } from './font-faces.ts';
import { mendingStep } from './mend.ts';
import type { Pins } from './overrides/placement.ts';
import type { DesignFindings } from './overrides/runs.ts';
import { addUploads, withUploadUrls } from './upload-usage.ts';

/** The part of a design that the compiler does not know, and how it is applied. Presets and custom SCSS are in `Config`. */
interface AppliedDesign extends Pick<Design, 'overrides' | 'anchors' | 'uploads'> {
  /** Leaves values that Sass's interpolation has spoilt as they are, as the `sass` command would. */
  readonly skipsMending?: boolean;
  /** Where the overrides are known to belong. The token probe needs this: it alters values, so footprints would not match. */
  readonly pins?: Pins | undefined;
}

const NO_DESIGN: AppliedDesign = { overrides: {}, anchors: {}, uploads: {} };

/** The design that a compile with `config` applies. */
export function designIn({ transforms }: Config): AppliedDesign {
  return transforms?.find((transform) => transform instanceof DesignTransform)?.design ?? NO_DESIGN;
}

/** `config` with `changes` made to the design that it applies. */
export function withDesign(config: Config, changes: Partial<AppliedDesign>): Config {
  const others = config.transforms?.filter((transform) => !(transform instanceof DesignTransform)) ?? [];
  return { ...config, transforms: [new DesignTransform({ ...designIn(config), ...changes }), ...others] };
}

/** What became of the design in `sheet`. A compile that has failed has no sheet, and found nothing. */
export function findingsOf(sheet: Stylesheet | undefined): DesignFindings {
  return { places: {}, followed: [], unapplied: [], ...sheet?.findings };
}

class DesignTransform implements SourceTransform {
  readonly name = 'design';
  readonly systemErrors = ['UPLOAD_LOST'];
  readonly design: AppliedDesign;

  constructor(design: AppliedDesign) {
    this.design = design;
  }

  get hashed(): NonNullable<SourceTransform['hashed']> {
    const { overrides, anchors, uploads } = this.design;
    const byKey = (values: object): unknown[] => Object.entries(values).sort(([a], [b]) => (a < b ? -1 : 1));
    // A footprint is read from a build, and agrees with it. So gaining one must not make that build stale.
    const places = mapValues(anchors, ({ footprints: _, ...place }) => place);
    return {
      first: Object.entries(overrides).sort(),
      last: [...byKey(places), ...byKey(withoutUnusedRange(uploads))],
    };
  }

  config({ variables, customScss }: TransformContext['config'], job: Job): Partial<TransformContext['config']> {
    return {
      variables: this.#withUploadUrls(variables, job),
      customScss: customScss && withUploadUrls(customScss, this.design.uploads, job.target),
    };
  }

  async start(context: TransformContext): Promise<TransformHooks> {
    const { anchors, uploads, skipsMending, pins } = this.design;
    const { variables } = context.config;
    const overrides = this.#withUploadUrls(this.design.overrides, context.job);
    const expressions = [...Object.values(overrides), ...Object.values(variables)];
    if (expressions.length === 0) return { afterSass: () => addUploads(uploads, context) };

    const { OverrideRuns } = await import('./overrides/runs.ts');
    const runs = new OverrideRuns({ variables, overrides, anchors }, context);
    const pageIds = Object.keys(overrides).filter(isPageId).sort();
    return {
      functions: runs.functions,
      async runSass(run) {
        const { result, findings } = await runs.settle(run, pins);
        // A page token has no place in the sources. Its rules are added to every stylesheet, so it always applies.
        context.findings.places = { ...findings.places, ...Object.fromEntries(pageIds.map((id) => [id, id])) };
        context.findings.followed = findings.followed;
        context.findings.unapplied = findings.unapplied.filter(
          ({ field }) => !isPageId(field.replace('overrides.', '')),
        );
        return result;
      },
      sassStart: () => runs.placement.heard.clear(),
      transform: (source) => runs.editsOf(source),
      async afterSass() {
        if (pageIds.length > 0) {
          const { pageRules } = await import('./page-rules.ts');
          context.css += pageRules(pageIds, (id) => runs.placement.expressionOf(id), context.config.outputStyle);
        }
        await addUploads(uploads, context);
      },
      cssStep: () => (skipsMending ? undefined : mendingStep(expressions, context.css)),
    };
  }

  #withUploadUrls(values: Readonly<Record<string, string>>, { target }: Job): Record<string, string> {
    return mapValues(values, (text) => withUploadUrls(text, this.design.uploads, target));
  }
}
