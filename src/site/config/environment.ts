// Reads options from `TSCSSCOMPILER_*` variables.
import path from 'node:path';
import { messageOf, type Problem, refuseFields, ThemeScssError } from '../../shared/error.ts';

/** Environment variables, as in `process.env`. */
export type Environment = Readonly<Record<string, string | undefined>>;

/** Turns a variable's text into the option's value. The option's own schema then checks it. */
export type Reader = (text: string) => unknown;

const TRUE = ['true', '1', 'yes', 'on'];
const FALSE = ['false', '0', 'no', 'off'];

/** The variable for an option: `outputStyle` → `TSCSSCOMPILER_OUTPUT_STYLE`. */
export function variableFor(option: string): string {
  return `TSCSSCOMPILER_${option.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

/** The options that `environment` sets. An empty variable counts as unset. */
export function readEnvironment(
  environment: Environment,
  readers: Readonly<Record<string, Reader>>,
): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  const fields: Record<string, Problem> = {};
  for (const [option, read] of Object.entries(readers)) {
    const text = unquote(environment[variableFor(option)] ?? '');
    try {
      if (text) values[option] = read(text);
    } catch (error) {
      if (!(error instanceof ThemeScssError)) throw error;
      fields[variableFor(option)] = error as Problem;
    }
  }
  refuseFields(fields, 'INVALID_OPTIONS');
  return values;
}

/** Docker's `--env-file` and `set` on Windows leave the quotes in the value. */
function unquote(text: string): string {
  return text
    .trim()
    .replace(/^(["'])(.*)\1$/s, '$2')
    .trim();
}

export const asText: Reader = (text) => text;

export const asWord: Reader = (text) => text.toLowerCase();

export const asNumber: Reader = (text) => (/^\d+$/.test(text) ? Number(text) : text);

export const asChoice: Reader = (text) => asNumber(text.toLowerCase());

export const asBoolean: Reader = (text) => {
  const word = text.toLowerCase();
  if (TRUE.includes(word) || FALSE.includes(word)) return TRUE.includes(word);
  throw new ThemeScssError('NOT_ALLOWED', { allowed: TRUE.map((yes, index) => `${yes}/${FALSE[index]}`).join(', ') });
};

export const asSwitchOrPath: Reader = (text) =>
  [...TRUE, ...FALSE].includes(text.toLowerCase()) ? asBoolean(text) : text;

export const asJson: Reader = (text) => {
  try {
    // In a .env file, JSON between double quotes has its own quotes escaped.
    return JSON.parse(/^[[{\s]+\\"/.test(text) ? text.replace(/\\(["\\])/g, '$1') : text);
  } catch (error) {
    throw new ThemeScssError('NOT_JSON', { cause: messageOf(error) });
  }
};

/** A JSON array, or folders with commas or the system's `PATH` separator between them. */
export const asFolders: Reader = (text) =>
  text.startsWith('[') ? asJson(text) : itemsOf(text.replaceAll(path.delimiter, ','));

/** JSON, also with the WordPress plugin's `scss_path` and `css_path`; or `a.scss:a.css,b.scss:b.css:admin`. */
export const asPairs: Reader = (text) => {
  if (!/^[[{]/.test(text)) return itemsOf(text).map(parsePair);
  return [asJson(text)].flat().map((item: unknown) => {
    if (typeof item !== 'object' || item === null) return item;
    const { scss_path, css_path, output_style, linked_as, context, ...pair } = item as Record<string, unknown>;
    const word = typeof context === 'string' ? context.trim().toLowerCase() || undefined : context;
    const renamed = { scssPath: scss_path, cssPath: css_path, outputStyle: output_style, linkedAs: linked_as };
    return { ...renamed, context: word, ...pair };
  });
};

/** `a.scss:a.css`, or `a.scss:a.css:admin`. */
export function parsePair(text: string): { scssPath: string; cssPath: string; context: string | undefined } {
  const [scssPath, cssPath, context, ...more] = text.split(':');
  if (!scssPath || !cssPath || more.length > 0) throw new ThemeScssError('PAIRS_SYNTAX');
  return { scssPath, cssPath, context: context?.trim().toLowerCase() || undefined };
}

function itemsOf(text: string): string[] {
  return text
    .split(/[,\n]/)
    .map((item) => item.trim())
    .filter(Boolean);
}
