// What admins have decided, as one JSON file. It has no builds, since they can be compiled, and no share links.
import { lastingTargets, Roots } from '../../compiler/config/index.ts';
import { differences, fieldOf } from '../../design/changes.ts';
import { extrasOf, type StoredLook } from '../../design/stored.ts';
import type { Design, FontFace } from '../../shared/types/design.ts';
import type { Pair } from '../../shared/types/index.ts';
import type { Settings } from '../../shared/types/settings.ts';
import { isInBoundary } from '../../site/config/settings.ts';
import type { ThemeContext } from '../../site/context.ts';

export const FORMAT = 4;

/** The format of an export. */
export interface Transfer {
  readonly format: number;
  readonly pairs: readonly Pair[];
  readonly settings: Settings;
  readonly anchors: Design['anchors'];
  readonly looks: readonly (Omit<StoredLook, 'id'> & { readonly name: string })[];
  /** The bytes by name. In the file, they are in Base64. */
  readonly uploads: Readonly<Record<string, Buffer>>;
  /** The face of each upload that is a font, by name. */
  readonly fonts: Readonly<Record<string, FontFace>>;
}

/** Exports the settings in force, also those from code. `omitted` names the values left out because an import would refuse them. */
export async function exportOf(
  theme: Pick<ThemeContext, 'refresh' | 'store'>,
): Promise<{ transfer: Transfer; omitted: string[] }> {
  const { targets, settings, design, config, stored } = await theme.refresh();
  const { anchors, uploads, ...values } = design;
  const roots = new Roots({ ...config, loadPaths: [] });
  const loadPaths = settings.loadPaths.filter((folder) => isInBoundary(roots, folder));
  const query = lastingTargets.safeParse(settings.targets).data ?? null;
  const files = await Promise.all(
    Object.entries(uploads).map(async ([name, { hash }]) => [name, await theme.store.upload(hash)] as const),
  );
  const transfer = {
    format: FORMAT,
    pairs: targets.map(({ pair }) => pair),
    settings: { ...settings, targets: query, loadPaths, ...values },
    anchors,
    looks: Object.entries(extrasOf(stored).looks).map(([name, { id: _, ...look }]) => ({ name, ...look })),
    uploads: Object.fromEntries(files.flatMap(([name, bytes]) => (bytes ? [[name, bytes]] : []))),
    fonts: Object.fromEntries(Object.entries(uploads).flatMap(([name, { font }]) => (font ? [[name, font]] : []))),
  };
  const omitted = [
    ...settings.loadPaths.filter((folder) => !loadPaths.includes(folder)).map((folder) => `loadPaths: ${folder}`),
    ...(query === settings.targets ? [] : ['targets']),
    ...differences(settings, values).map(fieldOf),
    ...files.flatMap(([name, bytes]) => (bytes ? [] : name)),
  ];
  return { transfer, omitted };
}
