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

/** The built-in and custom functions and those of the transforms, in the form that Sass takes. If two share a name, the later one wins. */
export function bindFunctions(
  sass: typeof Sass,
  compilation: Compilation,
): Record<string, Sass.CustomFunction<'async'>> {
  const { config, transforms } = compilation;
  const sets = [builtIns(sass, compilation), config.functions, ...transforms.map(({ functions = {} }) => functions)];
  const byName = new Map(sets.flatMap((set) => Object.entries(set)).map((entry) => [functionName(entry[0]), entry]));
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
