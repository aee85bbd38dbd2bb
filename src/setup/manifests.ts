// Drupal's manifests: `.libraries.yml` groups a theme's stylesheets, and `.info.yml` says which groups every page gets.
import path from 'node:path';
import { parseDocument } from 'yaml';
import { z } from 'zod';
import type { ThemeFiles } from '../site/inventory/theme-files.ts';
import type { TemplateLink } from './templates.ts';

/** Drupal sorts a page's stylesheets by the weight of their category plus their own. */
const CATEGORIES: Readonly<Record<string, number>> = { base: -200, layout: -100, component: 0, state: 100, theme: 200 };
/** The hooks and templates that every page goes through. */
const PAGE_HOOK = /^function \w+_(?:preprocess_(?:html|page)|page_attachments(?:_alter)?)\([\s\S]*?^\}/gm;
const PAGE_TEMPLATE = /(^|\/)(html|page)\.html\.twig$/;

const names = z.array(z.string()).catch([]);
const sheet = z.object({ weight: z.number().catch(0), media: z.string().optional() }).catch({ weight: 0 });
const library = z
  .object({ css: z.record(z.string(), z.record(z.string(), sheet).catch({})).catch({}), dependencies: names })
  .catch({ css: {}, dependencies: [] });

/** The stylesheets that the manifests name. Those of every page count as tags, and are in the order in which they load. */
export async function readManifests(files: ThemeFiles): Promise<TemplateLink[]> {
  const [info] = files.matching(/^[^/]+\.info\.yml$/);
  if (!info) return [];
  const theme = path.posix.basename(info, '.info.yml');
  const read = async (file: string): Promise<Record<string, unknown>> => yamlIn(await files.text(file));
  const libraries = new Map(
    Object.entries(await read(`${theme}.libraries.yml`)).map(([name, one]) => [`${theme}/${name}`, library.parse(one)]),
  );
  const hooks = (await files.text(`${theme}.theme`)).match(PAGE_HOOK) ?? [];
  const templates = await files.readEach(files.matching(PAGE_TEMPLATE), (_, text) =>
    text.replace(/\{%-? if[\s\S]*?endif/g, ''),
  );
  const attached = [...hooks.map(withoutBlocks), ...templates].flatMap(
    (text) => text.match(/(?<=["'])\w+\/[\w.-]+(?=["'])/g) ?? [],
  );

  const everywhere = new Set<string>();
  const visited = new Set<string>();
  const load = (name: string): void => {
    if (visited.has(name)) return;
    visited.add(name);
    for (const dependency of libraries.get(name)?.dependencies ?? []) load(dependency);
    everywhere.add(name);
  };
  for (const name of [...names.parse((await read(info)).libraries), ...attached]) load(name);

  const links = [...new Set([...everywhere, ...libraries.keys()])].flatMap((name) =>
    Object.entries(libraries.get(name)?.css ?? {}).flatMap(([category, sheets]) =>
      Object.entries(sheets).map(([written, { weight, media }]) => ({
        written: written.replace(/^\.\//, ''),
        media: /^(all|screen)$/.test(media ?? 'all') ? undefined : media,
        isEverywhere: everywhere.has(name),
        weight: weight + (CATEGORIES[category] ?? 0),
      })),
    ),
  );
  return links
    .sort((a, b) => a.weight - b.weight)
    .map(({ written, media, isEverywhere }) => ({
      template: isEverywhere ? info : `${theme}.libraries.yml`,
      written,
      media,
      kind: isEverywhere ? 'tag' : 'attached',
      inLayout: isEverywhere,
      indent: 0,
    }));
}

/** A PHP function without its conditions and loops, which are indented one step further than its own statements. */
function withoutBlocks(code: string): string {
  return code.replace(/^( +)(if|else|elseif|switch|foreach|for|while)\b.*\{\n[\s\S]*?^\1\}/gm, '');
}

function yamlIn(text: string): Record<string, unknown> {
  try {
    return Object(parseDocument(text, { uniqueKeys: false }).toJS());
  } catch {
    return {};
  }
}
