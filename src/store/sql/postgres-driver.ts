import type pg from 'pg';
import { causeOf, codeOf, ThemeScssError } from '../../shared/error.ts';
import { hashOf } from '../../shared/hash.ts';
import { requirePeer } from '../../shared/manifest.ts';
import type { DatabaseUrl } from './database-url.ts';

/** Node's codes for a certificate that it does not trust, such as `SELF_SIGNED_CERT_IN_CHAIN`. */
const UNTRUSTED = /CERT|^UNABLE_TO_VERIFY_LEAF_SIGNATURE$/;

/** The `pg` package, with what all our connections to one database have in common. */
export class Driver {
  readonly pg = requirePeer<typeof pg>('pg', 'databaseUrl');
  readonly #url: DatabaseUrl;

  constructor(url: DatabaseUrl) {
    this.#url = url;
  }

  /** The schema's name, which is safe between double quotes. It is also the name of the notification channel. */
  get schema(): string {
    return this.#url.schema;
  }

  /** The timeouts keep a database server that has silently gone away from blocking us for long. */
  config(): pg.ClientConfig {
    return {
      connectionString: this.#url.reveal(),
      fallback_application_name: 'theme-scss',
      connectionTimeoutMillis: 4000,
      query_timeout: 15_000,
    };
  }

  /** The two numbers of the advisory lock `name`. They differ by schema, since a lock holds for a whole database. */
  lockKey(name: string): [number, number] {
    const bytes = Buffer.from(hashOf(`theme-scss ${this.schema} ${name}`), 'hex');
    return [bytes.readUInt32BE(0) >>> 1, bytes.readUInt32BE(4) >>> 1];
  }

  /** Calls the driver and translates its error. The original is not kept as the cause, since it may contain the URL. */
  async ask<T>(call: () => Promise<T>): Promise<T> {
    try {
      return await call();
    } catch (error) {
      // When every address of a host refuses, the error has a code and no message.
      const cause = this.#url.redact(causeOf(error) || (codeOf(error) ?? ''));
      const code = UNTRUSTED.test(codeOf(error) ?? '') ? 'DATABASE_UNTRUSTED' : 'DATABASE_UNAVAILABLE';
      throw new ThemeScssError(code, { cause });
    }
  }
}
