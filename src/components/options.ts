import { z } from 'zod';
import {
  absoluteFolder,
  type CompilerOptions,
  type Config,
  callable,
  resolveConfig,
} from '../compiler/config/index.ts';
import { formatDiagnostic } from '../shared/diagnostic.ts';
import type { Diagnostic } from '../shared/types/index.ts';
import { validate } from '../shared/validation.ts';

/** The options of one set of components: these, and the compiler's. Its `loadPaths` are relative to `sourceDir`. */
export interface ComponentsOptions extends Omit<CompilerOptions, 'root' | 'sourceMap' | 'sourceMapOptions'> {
  /** The folder with the `.ice.html` files. */
  readonly sourceDir: string;
  /** Where their builds go. Each set needs its own. */
  readonly outputDir: string;
  /** Where a browser finds `outputDir`, or Vite's output. Default: `/components`. */
  readonly publicUrl?: string;
  /** What style blocks are written in, and how they are scoped. Default: `scss`. */
  readonly styles?: 'scss' | 'nesting';
  /** Who bundles the browser's scripts: we, or your Vite build. Default: `embed`. */
  readonly scripts?: 'embed' | 'vite';
  /** Where Vite has put its build, with a manifest. Left out, `publicUrl` is that of Vite's development server. */
  readonly viteOutDir?: string;
  /** Renders from the builds alone, and never looks at a source. Default: whether `NODE_ENV` is `production`. */
  readonly precompiled?: boolean;
  /** Called with each compile error that no call rejects with. Default: prints it. */
  readonly onError?: (error: Diagnostic) => void;
}

/** The checked options. The root of `config` is the source folder, and `publicUrl` ends with no slash. */
export interface ComponentSettings
  extends Required<Omit<ComponentsOptions, keyof CompilerOptions | 'sourceDir' | 'viteOutDir'>> {
  readonly viteOutDir: string | undefined;
  readonly config: Config;
}

/** An option of the compiler that components do not have. All others are passed on to it. */
const refused = z.undefined('UNKNOWN_FIELD').optional();

const schema = z.looseObject({
  sourceDir: absoluteFolder,
  outputDir: absoluteFolder,
  publicUrl: z
    .string()
    .refine((url) => /^(https?:\/)?\/[^\s"'()<>\\?#]*$/.test(url), 'NOT_A_PUBLIC_URL')
    .transform((url) => url.replace(/\/+$/, ''))
    .prefault('/components'),
  styles: z.enum(['scss', 'nesting']).default('scss'),
  scripts: z.enum(['embed', 'vite']).default('embed'),
  viteOutDir: absoluteFolder.optional(),
  precompiled: z.boolean().default(() => process.env.NODE_ENV === 'production'),
  onError: callable<ComponentSettings['onError']>().default(() => print),
  root: refused,
  sourceMap: refused,
  sourceMapOptions: refused,
});

/** Checks the options. Throws `INVALID_OPTIONS`. */
export function resolveSettings(options: ComponentsOptions): ComponentSettings {
  const checked = validate(schema, options, 'INVALID_OPTIONS');
  const { sourceDir, outputDir, publicUrl, styles, scripts, viteOutDir, precompiled, onError, ...rest } = checked;
  const config = resolveConfig({ ...rest, root: sourceDir, outputStyle: options.outputStyle ?? 'compressed' });
  return { outputDir, publicUrl, styles, scripts, viteOutDir, precompiled, onError, config };
}

function print(error: Diagnostic): void {
  console.error(`theme-scss: ${formatDiagnostic(error)}`);
}
