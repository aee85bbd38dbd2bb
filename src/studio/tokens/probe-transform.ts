// The token probe as a source transform: it passes the value of each place through a function of ours.
import type * as Sass from 'sass-embedded';
import type { Source, SourceTransform } from '../../compiler/config/index.ts';
import { type Insertion, MaskedText, statementsOf, ValueEdit, type ValuePlace } from '../../compiler/syntax/index.ts';
import { fileOfSource, literalsInRules, prepareLiterals, tokenId, writtenIdOf } from '../../design/overrides/index.ts';

/** A place in a source that Sass may load. */
export interface NumberedPlace {
  /** The id of its token. */
  readonly id: string;
  /** The id that it would have in a theme with no overrides. */
  readonly placeId: string;
  /** The id of its source: an absolute path, or an importer's URL. */
  readonly source: string;
  readonly place: ValuePlace;
}

/** Is told the values in a probing compile. */
export interface Listener {
  /** Whether a place is to be left alone. */
  skips(placeId: string, place: ValuePlace): boolean;
  /** Is told the value that Sass has found at a place, and returns the one that Sass is to go on with. */
  hear(heard: { number: number; placeId: string; value: Sass.Value; reassigns: boolean }): Sass.Value;
  /** Lets Sass hand values over in batches, which is faster. `hear` then cannot replace them, and a failure loses the last batch. */
  readonly inBatches?: boolean;
}

/** Sass does not evaluate a custom property. So it is read from the CSS, where a declaration of this name and its number precedes it. */
export const PROBE_PROPERTY = '--theme-scss-probe-';

const PROBE = 'theme-scss-probe';
/** Numbers with slashes between them, which are not part of a longer calculation. */
const SLASHED = /(?<=^|[^-+*/%\s]\s+|,)[\d.]+[a-z%]*(?:\s*\/\s*[\d.]+[a-z%]*)+(?=$|,|\s+[^-+*/%\s]|\s+-[a-z])/gi;

/** A batch is a list inside a list, and Sass's protocol limits their depth. */
const BATCH_SIZE = 25;
const [BATCH, COUNT] = ['batch', 'count'].map((name) => `$${PROBE}-${name}`);
const HAND_OVER = `${BATCH}: ${PROBE}-batch(${BATCH}) !global; ${COUNT}: 0 !global;`;
const COLLECTOR = `${BATCH}: null; ${COUNT}: 0; @function ${PROBE}($number, $value, $again) {
  ${BATCH}: (${BATCH}, $number, $value, $again) !global; ${COUNT}: ${COUNT} + 1 !global;
  @if ${COUNT} == ${BATCH_SIZE} { ${HAND_OVER} }
  @return $value;
}`;

/**
 * The transform that reports to `listener`, and the list that it adds each place to. The transform must come after the
 * design's, so that it hears the overridden values.
 */
export function probeTransform(listener: Listener): { transform: SourceTransform; numbered: NumberedPlace[] } {
  const numbered: NumberedPlace[] = [];
  const numbers = new Map<string, number>();
  const hear = ([first, value, reassigns]: readonly Sass.Value[]): Sass.Value => {
    const number = (first as Sass.SassNumber).value;
    const { placeId } = numbered[number] as NumberedPlace;
    return listener.hear({ number, placeId, value: value as Sass.Value, reassigns: reassigns?.isTruthy === true });
  };
  // A batch is `(the earlier batch or null, number, value, reassigns)`.
  const hearBatch = ([batch]: readonly Sass.Value[]): null => {
    const [earlier, ...last] = batch?.isTruthy ? batch.asList.toArray() : [];
    if (!earlier) return null;
    hearBatch([earlier]);
    hear(last);
    return null;
  };
  const transform: SourceTransform = {
    name: 'probe',
    // These steps might drop or rewrite the declarations that number the custom properties.
    config: () => ({ postcss: false, direction: undefined }),
    start: ({ roots }) => ({
      functions: { [`${PROBE}($number, $value, $reassigns)`]: hear, [`${PROBE}-batch($batch)`]: hearBatch },
      async transform(source, isEntry) {
        const file = fileOfSource(roots, source.id);
        const numberOf = (place: ValuePlace): number | undefined => {
          const id = tokenId(file, place);
          if (listener.skips(id, place)) return undefined;
          if (!numbers.has(id)) numbers.set(id, numbered.push({ id, placeId: id, source: source.id, place }) - 1);
          return numbers.get(id);
        };
        await prepareLiterals(source);
        const reports = literalsInRules(source).flatMap((literal) => {
          const isValue = writtenIdOf(literal) !== undefined;
          const number = isValue || literal.form === 'image' ? numberOf(literal) : undefined;
          return number !== undefined && isValue && isConditional(literal) ? reportOf(source, literal, number) : [];
        });
        const collector = isEntry && listener.inBatches && source.syntax === 'scss' ? collectorIn(source.text) : [];
        return {
          editValue: (edit) => probeValue(edit, numberOf(edit.place)),
          insertions: [...collector, ...reports],
        };
      },
    }),
  };
  return { transform, numbered };
}

function probeValue(edit: ValueEdit, number: number | undefined): void {
  if (number === undefined) return;
  const { type, name, isDefault } = edit.place;
  if (type === 'property') {
    edit.prepend(`${PROBE_PROPERTY}${number}: 0`);
    return;
  }
  edit.value = withSlashesAsText(edit.value);
  const isAssignment = type === 'variable' && !isDefault && name.startsWith('$');
  const reassigns = isAssignment ? `global-variable-exists("${name.slice(1)}")` : 'false';
  const probed = (value: string): string => `${PROBE}(${number}, (${value}), ${reassigns})`;
  if (edit.isSkipped) edit.append(`${name}: ${probed(name)}`);
  else edit.wrap(probed);
}

/** Whether Sass may never get to a literal, because it is in a mixin, a function or a branch. */
export function isConditional({ rules }: ValuePlace): boolean {
  return /(^| )(@(mixin|function|if|else|each|for|while)\b|=[\w-])/.test(rules);
}

/** A statement in front of the literal's own, which reports that Sass has got there. */
function reportOf({ text, syntax }: Source, literal: ValuePlace, number: number): Insertion[] {
  const edit = new ValueEdit(text, syntax, literal);
  edit.prepend(`$${PROBE}-seen: ${PROBE}(${number}, null, false)`);
  return edit.insertions;
}

/**
 * Each call of a function of ours is a round trip to Sass's process, and a framework has thousands of places. So the
 * entry gets a Sass function of the same name, which collects the values and hands them over in batches. Whatever the
 * entry imports calls that one. A module that is loaded by `@use` does not see it, and calls ours.
 */
function collectorIn(entry: string): Insertion[] {
  const offset = statementsOf(entry, 'scss').find(({ header }) => !header)?.offset;
  if (offset === undefined) return [];
  return [
    { offset, text: COLLECTOR },
    { offset: entry.length, text: `\n;${HAND_OVER}` },
  ];
}

/** In `12px/1.5 Arial` the slash is no division, but a function of ours would be given the quotient. */
function withSlashesAsText(value: string): string {
  const code = new MaskedText(value);
  return value.replace(SLASHED, (whole, at: number) => {
    const isInList = whole !== value && depthAt(code.mask, at) === 0;
    return isInList && code.mask[at] === whole[0] ? `#{"${whole}"}` : whole;
  });
}

function depthAt(mask: string, offset: number): number {
  const before = mask.slice(0, offset);
  return before.split(/[([{]/).length - before.split(/[)\]}]/).length;
}
