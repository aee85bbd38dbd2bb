import path from 'node:path';
import { z } from 'zod';
import { validate } from '../validation.ts';
import type { Config } from './config.ts';
import { engineOptions, folder, styleOptions } from './options.ts';
import { Pool } from './pool.ts';
import { compileStylesheet, type Stylesheet } from './stylesheet.ts';

const schema = z.strictObject({
  ...engineOptions,
  root: folder.default('.').transform((given) => path.resolve(given)),
  outputStyle: styleOptions.outputStyle.default('expanded'),
  sourceMap: styleOptions.sourceMap.default('none'),
  variables: styleOptions.variables.default({}),
  targets: styleOptions.targets.default(null),
});

/** A compiler with no database and no server. */
export function createCompiler(options: Partial<Config> = {}): {
  compileFile(file: string): Promise<Stylesheet>;
  close(): Promise<void>;
} {
  const config = validate(schema, options, 'INVALID_OPTIONS');
  const pool = new Pool();
  return {
    async compileFile(source) {
      const { sheet, error } = await compileStylesheet(pool, config, { source, target: source });
      if (error) throw error;
      return sheet;
    },
    close: () => pool.close(),
  };
}
