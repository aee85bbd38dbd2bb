import { canonicalName } from '../../compiler/syntax/index.ts';
import { closestName } from '../../shared/spelling.ts';
import type { Unapplied } from '../../shared/types/anchors.ts';
import { type Loaded, namesakeFinder } from './anchors.ts';
import { withoutLayer } from './ids.ts';

/** The presets that have no effect on a stylesheet: nothing there has their name, or a plain assignment wins. */
export function unappliedPresets(
  variables: Readonly<Record<string, string>>,
  loaded: readonly Loaded[],
  customScss: string,
): Unapplied[] {
  if (Object.keys(variables).length === 0) return [];
  const texts = [...loaded.map(({ text }) => text), customScss, ...Object.values(variables)];
  let mentions: Set<string> | undefined;
  const namesakes = namesakeFinder(loaded);
  const sharesOneScope = loaded.some(({ text }) => /@import\s+(?!url|["'](https?:)?\/\/)/.test(text));
  const readsModule = texts.some((text) => text.includes('theme:variables'));

  return Object.keys(variables).flatMap((key): Unapplied | [] => {
    const [name, field] = [canonicalName(key), `variables.${key}`];
    const occurrences = namesakes(`$${name}`, false);
    if (occurrences.length === 0) {
      mentions ??= new Set(texts.flatMap((text) => text.match(/\$[\p{L}\d_-]+/gu) ?? []).map(canonicalName));
      if (mentions.has(name)) return [];
      const near = closestName(name, mentions);
      return { field, reason: 'absent', other: near ? { name: `$${near}`, file: '', line: 0 } : undefined };
    }
    const defaults = occurrences.filter(({ place }) => place.isDefault);
    // With @use, a plain assignment in one module leaves the default of another alone.
    const winner = occurrences.find(({ place, conditions, file }) => {
      const isPlain = !place.isDefault && conditions === '' && !canonicalName(` ${place.value}`).includes(`$${name}`);
      const meetsDefaults = sharesOneScope || place.type === 'argument' || defaults.every((one) => one.file === file);
      return isPlain && meetsDefaults;
    });
    if (!winner || readsModule) return [];
    const other = { name: winner.place.name, file: withoutLayer(winner.file), line: winner.place.line };
    return { field, reason: 'shadowed', other };
  });
}
