// Writes overrides into the text that Sass gets.
import type { Source, SourceEdits } from '../../compiler/config/index.ts';
import {
  type Blame,
  type Insertion,
  Patch,
  placesQuery,
  type ValueEdit,
  type ValuePlace,
} from '../../compiler/syntax/index.ts';
import { encodeColor } from './base64-svg.ts';
import { usesFontOf } from './font-imports.ts';
import { tokenId } from './ids.ts';
import type { Literal } from './literals.ts';
import type { Assignment, Placement } from './placement.ts';
import { literalsInRules, prepareLiterals, respell, writtenIdOf } from './written.ts';

/** A place calls this to report that Sass has evaluated it: `mark(number, its value as text or null)`. */
export const MARK_FUNCTION = 'theme-scss-mark';

/** In a custom property, Sass evaluates these only inside `#{}`. */
const NEEDS_SASS =
  /\$|(?<![\w-])(darken|lighten|mix|(de)?saturate|adjust-hue|transparentize|(color|math|map)\.[\w-]+)\(|rgba?\(\s*#/;

/** The edits that `placement` asks for in a source, which token ids call `file`. */
export async function editsIn(placement: Placement, file: string, source: Source): Promise<SourceEdits> {
  const { text, syntax } = source;
  await placesQuery.prepare(text, syntax);
  const assigned = placement.assign({ file, text, syntax });
  const overrideOf = (assignment: Assignment | undefined): string | undefined =>
    assignment?.id === undefined ? undefined : placement.expressionOf(assignment.id);
  const literals = [...assigned.values()].flatMap((assignment) => {
    const { place } = assignment.occurrence;
    const value = place.type === 'literal' ? overrideOf(assignment) : undefined;
    return (value !== undefined && editOfLiteral(place as Literal, value)) || [];
  });
  const isPlainCss = syntax === 'css';
  return {
    insertions: [...literals, ...(await writtenEdits(placement, file, source))],
    editValue(edit) {
      const assignment = assigned.get(tokenId(file, edit.place));
      const override = overrideOf(assignment);
      if (override !== undefined) assignOverride(edit, override, isPlainCss);
      else if (edit.preset === undefined) edit.value = withLiterals(edit.place, literals);
      if (!assignment || (isPlainCss && edit.place.type === 'property')) return;
      addMark(edit, assignment.mark, assignment.id !== undefined && placement.asked.has(assignment.id));
    },
  };
}

/** The edits for the overrides of written values. A literal that has an override of its own keeps that. */
async function writtenEdits(placement: Placement, file: string, source: Source): Promise<Insertion[]> {
  if (placement.written.size === 0) return [];
  await prepareLiterals(source);
  return literalsInRules(source).flatMap((literal) => {
    const id = writtenIdOf(literal) ?? '';
    const value = placement.written.has(id) ? placement.expressionOf(id) : undefined;
    if (placement.assignments.get(tokenId(file, literal))?.id !== undefined) return [];
    placement.written.get(id)?.add(file);
    return (value !== undefined && editOfWritten(literal, value, source.syntax === 'css')) || [];
  });
}

/** The edit that gives one literal of a written value the override of that value, if it can stand there. */
export function editOfWritten(literal: Literal, override: string, isPlainCss: boolean): Insertion | undefined {
  const isInProperty = !isPlainCss && /(^| )--\S+$/.test(literal.rules);
  const respelt = respell(literal, isInProperty ? interpolated(override) : override);
  return respelt && replacing({ ...literal, ...respelt }, respelt.text);
}

/** Puts the expression `override` at the place of `edit`. */
export function assignOverride(edit: ValueEdit, override: string, isPlainCss: boolean): void {
  edit.assign(!isPlainCss && isText(edit.place) ? interpolated(override) : override, blameFor(edit.place));
}

function interpolated(override: string): string {
  return NEEDS_SASS.test(override) && !override.includes('#{') ? `#{${override}}` : override;
}

/** The edit that puts `value` in place of a literal, if it can stand there. */
export function editOfLiteral(literal: Literal, value: string): Insertion | undefined {
  const { form, isInText, name } = literal;
  // A quote would end the string that the literal is in.
  if (form !== 'import') return isInText && /["'\\]/.test(value) ? undefined : replacing(literal, value);
  // The `@import` of a web font is taken out for as long as its token names another font.
  return usesFontOf(name, `font-family: ${value};`) ? undefined : replacing(literal, '');
}

function replacing(literal: Literal, value: string): Insertion {
  const { start, end, encoded } = literal;
  const text = encoded ? encodeColor(encoded, value) : value;
  return { offset: start, length: end - start, text, blame: blameFor(literal) };
}

/** The value does not pass through the mark function, since converting it to JavaScript and back could change it. */
function addMark(edit: ValueEdit, mark: number, reportsValue: boolean): void {
  edit.wrap((value) => {
    const call = `${MARK_FUNCTION}(${mark}, ${reportsValue ? `"#{(${value})}"` : 'null'})`;
    return isText(edit.place) ? `#{${call}}${value}` : `${call} or (${value})`;
  });
}

/** Sass takes a custom property's value as text, unless the dashes of its name come from a variable. */
function isText({ type, name }: ValuePlace): boolean {
  return type === 'property' && name.startsWith('--');
}

/** The theme's value at `place`, with the overrides of the literals that are inside it. */
function withLiterals({ start, end, value }: ValuePlace, literals: readonly Insertion[]): string {
  const inside = literals.filter(({ offset }) => start <= offset && offset < end);
  const shifted = inside.map((one) => ({ ...one, offset: one.offset - start }));
  return new Patch(value, shifted).text;
}

function blameFor({ name }: ValuePlace): Blame {
  return { code: 'OVERRIDE_FAILED', name };
}
