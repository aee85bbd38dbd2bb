// An admin's two answers to the warning `LINK_DOUBLED`, as changes to the store. Giving one twice changes nothing more.
import { z } from 'zod';
import { ThemeScssError } from '../../shared/error.ts';
import { validate } from '../../shared/validation.ts';
import type { Configuration, Edit } from '../../store/store.ts';
import { pairsSchema } from '../config/pair.ts';

const MAX_DISMISSED = 500;

/** The URLs that an admin has said are no pair's. They are stored beside the settings, so code cannot lock them. */
export function dismissedLinks({ settings }: Configuration): readonly string[] {
  return (settings.dismissedLinks as readonly string[] | undefined) ?? [];
}

/** The edit that ends the warnings about `url`. */
export function dismissLink(stored: Configuration, url: string): Edit {
  const others = dismissedLinks(stored).filter((other) => other !== url);
  return { settings: { dismissedLinks: [url, ...others].slice(0, MAX_DISMISSED) } };
}

/** The edit that adds `url` to the `linkedAs` of the pair with this `cssPath`. */
export function adoptLink(stored: Configuration, url: string, cssPath: string): Edit {
  if (!stored.pairs.some((pair) => pair.cssPath === cssPath))
    throw new ThemeScssError('UNKNOWN_PAIR', { path: cssPath });
  const pairs = stored.pairs.map((pair) =>
    pair.cssPath === cssPath ? { ...pair, linkedAs: [...new Set([...(pair.linkedAs ?? []), url])] } : pair,
  );
  validate(z.object({ pairs: pairsSchema }), { pairs: pairs.map(({ version: _, ...pair }) => pair) });
  return { pairs };
}
