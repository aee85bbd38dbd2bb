// Anchors, uploads, looks and share links are stored beside the settings, each as one JSON value.
import { z } from 'zod';
import type { Anchor } from '../shared/types/anchors.ts';
import type { Design, Look } from '../shared/types/design.ts';
import { reviewSettings } from '../site/config/stored-settings.ts';
import type { Configuration } from '../store/store.ts';

/** A look as it is stored. */
export interface StoredLook extends Omit<Look, 'name'> {
  /** Random. It names the look's builds and URLs, so that nobody can guess those of a draft. */
  readonly id: string;
  readonly anchors: Design['anchors'];
}

/** A share link, stored by the hash of its token. */
export interface Share {
  readonly look: string;
  /** So that a link never opens a later look of the same name. */
  readonly lookId: string;
  readonly expiresAt: string;
}

/** What is stored beside the settings. */
export interface Extras extends Pick<Design, 'anchors' | 'uploads'> {
  /** By name. */
  readonly looks: Readonly<Record<string, StoredLook>>;
  readonly shares: Readonly<Record<string, Share>>;
}

const sighting = z.object({ file: z.string(), value: z.string(), rules: z.string(), conditions: z.string() });
const footprint = z.object({
  value: z.string(),
  count: z.number(),
  sample: z.record(z.string(), z.string()),
  reads: z.number().optional(),
  heirs: z.record(z.string(), z.string()).optional(),
});

/** Checks the anchors of an export. */
export const anchorsSchema: z.ZodType<Record<string, Anchor>> = z.record(
  z.string(),
  sighting.extend({
    name: z.string(),
    meaning: z.string().optional(),
    isDefault: z.boolean(),
    ordinal: z.number(),
    entries: z.array(z.string()),
    rivals: z.array(sighting),
    footprints: z.record(z.string(), footprint).optional(),
    edition: z.string().optional(),
  }),
);

/** The extras of `stored`. Only we write them, so they are not checked again. */
export function extrasOf({ settings }: Configuration): Extras {
  const { anchors = {}, uploads = {}, looks = {}, shares = {} } = settings as Partial<Extras>;
  return { anchors, uploads, looks, shares };
}

/** The design as it is stored, whatever code and the environment put in its place. */
export function storedDesign(stored: Configuration): Design {
  const { variables, overrides, customScss } = reviewSettings(stored.settings).shown;
  const { anchors, uploads } = extrasOf(stored);
  return { variables, overrides, customScss, anchors, uploads };
}

/** The links that have not run out, by the hashes of their tokens, oldest first. */
export function liveShares(stored: Configuration): [string, Share][] {
  return Object.entries(extrasOf(stored).shares).filter(([, { expiresAt }]) => Date.parse(expiresAt) > Date.now());
}
