import { describe, expect, test } from 'vitest';
import { statementsOf } from '../../src/compiler/syntax/index.ts';

const [ONE, SEVERAL] = ['$a: red !default\n', '$a: red !default\n$b: tan !default\n'];

describe.each(['scss', 'indented'])('a variable’s description in the %s syntax', (syntax) => {
  test.each([
    ['//- Override primary color', ONE, 'Override primary color'],
    ['/*! The colour of links */', ONE, 'The colour of links'],
    ['// -1 turns it off', ONE, '-1 turns it off'],
    ['// COLORS', ONE, ''],
    ['/* FARBEN & GRÖSSEN */', ONE, ''],
    ['// --- Colors ---', ONE, ''],
    ['//== Colors', ONE, ''],
    ['// ======\n// Brand colors\n// ======', ONE, ''],
    ['/**********\n * Colors\n **********/', ONE, ''],
    ['// Colors', SEVERAL, ''],
    ['// COLORS\n// The colour of all links.', SEVERAL, 'The colour of all links.'],
    ['// The colour of all links.\n// ------', SEVERAL, 'The colour of all links.'],
    ['// Link colour', ONE, 'Link colour'],
    ['// CTA colour', ONE, 'CTA colour'],
  ])('%j above %j is %j', (comment, variables, expected) => {
    const text = `${comment}\n${syntax === 'scss' ? variables.replaceAll('\n', ';\n') : variables}`;
    expect(statementsOf(text, syntax)[0].variable.comment).toBe(expected);
  });
});
