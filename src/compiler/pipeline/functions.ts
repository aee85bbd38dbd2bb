import { inspect } from 'node:util';
import type * as Sass from 'sass-embedded';
import { messageOf } from '../../shared/error.ts';
import type { FunctionResult } from '../config/extensions.ts';
import { loadSass } from '../engine/engine.ts';
import { canonicalName } from '../syntax/statements.ts';
import { builtIns } from './built-ins.ts';
import type { Compilation } from './compilation.ts';

/** The name in a signature such as `add-two($a, $b: 1)`, in its canonical spelling. */
export function functionName(signature: string): string {
  return canonicalName((signature.split('(')[0] as string).trim());
}

/** The built-in and custom functions, in the form that Sass takes. If two share a name, the later one wins. */
export async function bindFunctions(compilation: Compilation): Promise<Record<string, Sass.CustomFunction<'async'>>> {
  const sass = await loadSass();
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

function toSass(sass: typeof Sass, value: FunctionResult): Sass.Value {
  if (value instanceof sass.Value) return value;
  if (value === null || value === undefined) return sass.sassNull;
  if (typeof value === 'boolean') return value ? sass.sassTrue : sass.sassFalse;
  if (typeof value === 'number') return new sass.SassNumber(value);
  if (typeof value === 'string') return new sass.SassString(value);
  if (Array.isArray(value)) return new sass.SassList(value.map((item: FunctionResult) => toSass(sass, item)));
  if (Object.getPrototypeOf(value) === Object.prototype) {
    const contents = Object.entries(value).reduce(
      (map, [key, item]) => map.set(new sass.SassString(key), toSass(sass, item)),
      new sass.SassMap().contents,
    );
    return new sass.SassMap(contents);
  }
  throw new Error(`A custom function returned ${inspect(value, { depth: 0 })}. Return a Sass value or plain data.`);
}
