// What the name of a stylesheet says about it, by the habits of theme authors.
import { stemOfFile } from '../site/inventory/theme-files.ts';

/** What a sheet is for, if not for every page of the site. */
export type Role = 'print' | 'editor' | 'login' | 'admin' | 'rtl' | 'special' | 'sample';

const ROLES: readonly (readonly [Role, RegExp])[] = [
  ['editor', /\b(editor|tinymce|ckeditor|wysiwyg|gutenberg|customizer)\b/],
  ['rtl', /\brtl\b/],
  ['print', /\bprint\b/],
  ['login', /\blogin\b/],
  ['admin', /^(wp )?(admin|backend)( (styles?|main|theme))?$|^\w+ admin$/],
  ['special', /\b(no ?script|no js|l?t?e? ?ie ?\d*|amp|e?mail|critical|dark|contrast)\b/],
];
const SAMPLE_FOLDER = /(^|\/)(tests?|specs?|__tests__|fixtures|examples?|demos?|docs?|stories|styleguide)\//i;
const MAIN_NAME = /^(main|styles?|app|application|theme|site|screen|index|front-?end|global|all|bundle)$/i;

/** The role that the name of `file`, or of its folder, gives it. */
export function roleOf(file: string): Role | undefined {
  if (SAMPLE_FOLDER.test(file)) return 'sample';
  const names = [stemOfFile(file), ...file.split('/').slice(0, -1)].map((name) =>
    name.toLowerCase().replace(/[\W_]+/g, ' '),
  );
  return names.map((name) => ROLES.find(([, pattern]) => pattern.test(name))?.[0]).find(Boolean);
}

/** Whether `file` has a name that main sheets usually have. */
export function isMainName(file: string): boolean {
  return MAIN_NAME.test(stemOfFile(file));
}

/** Whether two files have the same name, apart from their folders, underscores and extensions. */
export function haveSameName(a: string, b: string): boolean {
  return stemOfFile(a) === stemOfFile(b);
}

/** Whether `cssPath` is named as a minified file. */
export function isMinified(cssPath: string): boolean {
  return /[.-]min\.css$/.test(cssPath);
}

/** The names that a minified copy of `cssPath` may have. */
export function minifiedNamesOf(cssPath: string): string[] {
  return ['.min.css', '-min.css'].map((end) => cssPath.replace(/\.css$/, end));
}

/** The target that an entry usually has: `scss/main.scss` or `css/scss/main.scss` → `css/main.css`. */
export function guessTarget(source: string): string {
  return source.replace(/(^|\/)(css\/)?s[ac]ss\//, '$1css/').replace(/\.s[ac]ss$/, '.css');
}
