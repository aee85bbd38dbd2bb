import { randomBytes } from 'node:crypto';
import { Parser } from 'htmlparser2';
import { CompileError } from '../compiler/compile-error.ts';
import { messageOf } from '../error.ts';
import { escapeHtml } from '../escape.ts';
import { Html, isHtml, settle } from './html.ts';
import type { RenderContext, ServerScript } from './server-script.ts';
import type { Props } from './service.ts';

/** Runs a component's function, and marks the root element of what it returns. */
export async function renderInstance(
  name: string,
  script: ServerScript,
  props: Props,
  render: RenderContext['render'],
): Promise<Html> {
  const module = await script.load();
  // Before the function runs, since it may add to the object.
  const json = publicJson(script, props, module.privateProps ?? []);
  // Random, because a fragment that is inserted later may come from another process.
  const id = `ice-${randomBytes(8).toString('hex')}`;
  let markup: string | undefined;
  try {
    const result = await module.default(props, { id, render });
    if (isHtml(result)) markup = await settle(result);
  } catch (error) {
    throw error instanceof CompileError ? error : script.failureFor(error);
  }
  if (markup === undefined) throw script.failureAt(undefined, 'COMPONENT_NOT_HTML');

  const root = rootOf(markup);
  if (!root || 'data-icecube' in root.attributes) throw script.failureAt(undefined, 'COMPONENT_ROOT');
  const marks = `${root.attributes.id ? '' : ` id="${id}"`} data-icecube="${escapeHtml(name)}" data-props="${escapeHtml(json)}"`;
  return new Html([(markup.slice(0, root.nameEnd) + marks + markup.slice(root.nameEnd)).trim()]);
}

/** Markup that is handed in is on the page already, so it is left out too. */
function publicJson(script: ServerScript, props: Props, hidden: readonly string[]): string {
  const shown = Object.fromEntries(Object.entries(props).filter(([name]) => !hidden.includes(name)));
  try {
    return JSON.stringify(shown, (_, value: unknown) => (isHtml(value) ? undefined : value));
  } catch (error) {
    throw script.failureAt(undefined, 'COMPONENT_PROPS', { cause: messageOf(error).split('\n')[0] as string });
  }
}

/** The one element that all of `markup` is, comments and white space aside. */
function rootOf(markup: string): { nameEnd: number; attributes: Record<string, string> } | undefined {
  const roots: ReturnType<typeof rootOf>[] = [];
  let depth = 0;
  const parser: Parser = new Parser({
    onopentag(tag, attributes, implied) {
      if (depth++ === 0) roots.push(implied ? undefined : { nameEnd: parser.startIndex + 1 + tag.length, attributes });
    },
    onclosetag: () => void depth--,
    ontext: (text) => depth === 0 && text.trim() && roots.push(undefined),
  });
  parser.end(markup);
  return roots.length === 1 ? roots[0] : undefined;
}
