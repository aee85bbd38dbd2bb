// The admin page imports this file too, so it must not use Node's modules.

export const LANGUAGES = ['en', 'de'] as const;
export type Language = (typeof LANGUAGES)[number];

/** The values for a text's `{name}` placeholders. */
export type Params = Readonly<Record<string, string | number>>;

/** `text` with its placeholders filled in. One that has no value stays as it is. */
export function fillIn(text: string, params: Params): string {
  return text.replace(/\{(\w+)\}/g, (placeholder, name: string) => String(params[name] ?? placeholder));
}
