import { z } from 'zod';
import { decodePath } from '../../shared/paths.ts';
import { complain } from '../../shared/validation.ts';

/** A PostgreSQL URL. It is held in a private field, so that logging an object that has one shows no password. */
export class DatabaseUrl {
  /** The PostgreSQL schema that has our tables. Each theme needs its own. */
  readonly schema: string;
  readonly #text: string;
  readonly #secrets: readonly string[];

  constructor(text: string, { password, searchParams }: URL) {
    this.schema = searchParams.get('schema') ?? 'theme_scss';
    this.#text = text;
    this.#secrets = [password, decodePath(password), ...searchParams.getAll('password')].filter(Boolean);
  }

  /** The URL as it was given, for the driver alone. */
  reveal(): string {
    return this.#text;
  }

  /** `text` without the password. */
  redact(text: string): string {
    return this.#secrets.reduce((clean, secret) => clean.replaceAll(secret, '***'), text);
  }
}

/** Validates the option `databaseUrl`. Its errors never quote the URL, which may hold a password. */
export const databaseUrl = z.string().transform((typed, context): DatabaseUrl => {
  const text = typed.trim();
  // A URL for a Unix socket has a user and no host, which only the driver's parser allows.
  const url = URL.parse(text) ?? URL.parse(text.replace('@/', '@localhost/'));
  // A bare "/" or "#" in a password moves the rest of it out of the password, where it would not be redacted.
  if (!url || !/^postgres(ql)?:\/\//.test(text) || (url.pathname + url.hash).includes('@')) {
    complain(context, 'NOT_A_DATABASE_URL');
    return z.NEVER;
  }
  const parsed = new DatabaseUrl(text, url);
  if (!/^[a-z_][a-z\d_]{0,62}$/.test(parsed.schema)) complain(context, 'NOT_A_SCHEMA');
  return parsed;
});
