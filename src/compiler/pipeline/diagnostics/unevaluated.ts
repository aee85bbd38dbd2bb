// Sass outputs anything that looks like plain CSS unchanged. If it was meant as Sass, browsers silently drop it.

import { advise, diagnose } from '../../../shared/diagnostic.ts';
import { escapeRegExp } from '../../../shared/escape.ts';
import { shortened } from '../../../shared/shorten.ts';
import type { Diagnostic } from '../../../shared/types/index.ts';
import type { Sources } from '../../load/sources.ts';
import { withoutText } from '../../syntax/css-scan.ts';
import { MAX_KEPT } from './warnings.ts';

/** The asset functions of Compass and Rails, each with the built-in function that replaces it. */
const REPLACEMENTS: Readonly<Record<string, string>> = {
  'image-url': 'asset-url',
  'font-url': 'asset-url',
  'font-files': 'asset-url',
  'stylesheet-url': 'asset-url',
  'generated-image-url': 'asset-url',
  'image-path': 'asset-url',
  'font-path': 'asset-url',
  'asset-path': 'asset-url',
  'inline-image': 'data-uri',
  'inline-font-files': 'data-uri',
  'asset-data-url': 'data-uri',
};

/** It looks back from the bracket, which is far quicker to search for than the names. */
const CALL = new RegExp(String.raw`\((?<=(?<![\w-])(${Object.keys(REPLACEMENTS).join('|')})\()`, 'g');
const VARIABLE = /(?:[a-z][\w-]*\.)?\$[\p{L}_-][\p{L}\d_-]*/u;
const CUSTOM_PROPERTY = /[{;]\s*(--[^\s:;{}]+)\s*:([^;{}]*)/g;

/** A warning for each Sass variable, and each function of Compass, that has reached `css` as text. */
export function findUnevaluated(css: string, sources: Sources): Diagnostic[] {
  const [hasVariable, hasCall] = [/\$[^=]/.test(css), css.search(CALL) >= 0];
  if (!hasVariable && !hasCall) return [];
  const code = withoutText(css);
  return [...(hasVariable ? variablesIn(code, sources) : []), ...callsIn(code, sources)];
}

function variablesIn(code: string, sources: Sources): Diagnostic[] {
  const warnings = new Map<string, Diagnostic>();
  for (const [, property = '', value = ''] of code.matchAll(CUSTOM_PROPERTY)) {
    const [variable] = VARIABLE.exec(value) ?? [];
    const key = `${property} ${variable}`;
    if (variable === undefined || warnings.has(key)) continue;
    const pattern = String.raw`--[^\s:;]+\s*:[^;\n]*(?<!#\{)(${escapeRegExp(variable)})(?![\w-])`;
    const position = sources.locate(new RegExp(pattern, 'd'));
    // A Sass function around the variable has to be evaluated too.
    const expression = value.includes('(') && !value.includes('""') ? shortened(value.trim(), 200) : variable;
    const warning = diagnose('VARIABLE_AS_TEXT', { property, variable }, position);
    warnings.set(key, advise(warning, 'ADVICE_INTERPOLATE', { cure: `#{${expression}}` }));
    if (warnings.size === MAX_KEPT) break;
  }
  return [...warnings.values()];
}

function callsIn(code: string, sources: Sources): Diagnostic[] {
  const names = new Set(Array.from(code.matchAll(CALL), ([, name]) => name as string));
  return [...names].map((name) => {
    const position = sources.locate(new RegExp(String.raw`(?<![\w-])(${name})\(`, 'd'));
    const warning = diagnose('UNKNOWN_FUNCTION', { name }, position);
    return advise(warning, 'ADVICE_OUR_FUNCTION', { name: REPLACEMENTS[name] as string });
  });
}
