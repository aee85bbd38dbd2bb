import type * as Sass from 'sass-embedded';
import { messageOf } from '../../shared/error.ts';
import { toSass } from '../engine/values.ts';
import { canonicalName } from '../syntax/statements.ts';
import { builtIns } from './built-ins.ts';
import type { Compilation } from './compilation.ts';

/** The name in a signature such as `add-two($a, $b: 1)`, in its canonical spelling. */
export function functionName(signature: string): string {
  return canonicalName((signature.split('(')[0] as string).trim());
}

/** The built-in and custom functions, in the form that Sass takes. If two share a name, the later one wins. */
export function bindFunctions(
  sass: typeof Sass,
  compilation: Compilation,
): Record<string, Sass.CustomFunction<'async'>> {
  const functions = { ...builtIns(sass, compilation), ...compilation.config.functions };
  const byName = new Map(Object.entries(functions).map((entry) => [functionName(entry[0]), entry]));
  return Object.fromEntries(
    [...byName.values()].map(([signature, body]) => [
      signature,
      async (args: Sass.Value[]) => {
        try {
          return toSass(sass, await body(args, compilation.sheet));
        } catch (error) {
          // Throw a string, because Sass would print an Error with its class name in front.
          throw messageOf(error);
        }
      },
    ]),
  );
}
