import { randomBytes } from 'node:crypto';
import { Parser } from 'htmlparser2';
import { isCompileError, messageOf } from '../../shared/error.ts';
import { escapeHtml } from '../../shared/escape.ts';
import { Html, html, isHtml, settle } from '../html/html.ts';
import type { RenderContext, ServerScript } from '../parse/server-script.ts';
import type { Props } from '../service.ts';

/** What an instance inherits from the components around it. */
export interface Ancestry {
  readonly depth: number;
  /** The private props of those components, which stay private when they are handed on. */
  readonly privateProps: readonly (readonly [name: string, value: unknown])[];
}

/** Runs a component's function, and marks the root element of what it returns. */
export async function renderInstance(
  name: string,
  script: ServerScript,
  props: Props,
  { depth, privateProps: inherited }: Ancestry,
  renderInner: (name: string, props: Props, ancestry: Ancestry) => Promise<Html>,
): Promise<Html> {
  const run = await script.load();
  const privateProps = [...inherited, ...script.code.privateProps.map((prop) => [prop, props[prop]] as const)];
  // Serialize the props before the function runs, since it may add to the object.
  const json = publicJson(script, props, privateProps);
  const render: RenderContext['render'] = (inner, given) => {
    // Capture the stack now, while it still holds the line that called `render`.
    const asked = new Error();
    const rendered = renderInner(inner, given ?? {}, { depth: depth + 1, privateProps }).catch((error: unknown) => {
      throw isCompileError(error) ? error : script.failureFor(error, asked.stack);
    });
    // The script may throw before it awaits this, and an unhandled rejection would end the process.
    rendered.catch(() => undefined);
    return rendered;
  };
  // Random, because a fragment that is inserted later may come from another process.
  const id = `ice-${randomBytes(8).toString('hex')}`;
  let markup: string | undefined;
  try {
    const result = await run(props, { id, render });
    if (result === null) return html``;
    if (isHtml(result)) markup = await settle(result);
  } catch (error) {
    throw isCompileError(error) ? error : script.failureFor(error);
  }
  if (markup === undefined) throw script.failure('COMPONENT_NOT_HTML');

  const root = rootOf(markup);
  if (!root || 'data-icecube' in root.attributes) throw script.failure('COMPONENT_ROOT');
  const marks = `${root.attributes.id ? '' : ` id="${id}"`} data-icecube="${escapeHtml(name)}" data-props="${escapeHtml(json)}"`;
  return new Html([(markup.slice(0, root.nameEnd) + marks + markup.slice(root.nameEnd)).trim()]);
}

/** The props for the browser, as JSON. Private ones are left out, and so is markup, which is on the page already. */
function publicJson(script: ServerScript, props: Props, privateProps: Ancestry['privateProps']): string {
  const isPublic = ([name, value]: [string, unknown]): boolean =>
    !privateProps.some(([hiddenName, hidden]) => hiddenName === name && Object.is(hidden, value));
  const shown = Object.fromEntries(Object.entries(props).filter(isPublic));
  try {
    return JSON.stringify(shown, (_, value: unknown) => (isHtml(value) ? undefined : value));
  } catch (error) {
    throw script.failure('COMPONENT_PROPS', { cause: messageOf(error).split('\n')[0] as string });
  }
}

/** The root element of `markup`. Undefined if there is anything beside it but comments and white space. */
function rootOf(markup: string): { nameEnd: number; attributes: Record<string, string> } | undefined {
  const roots: ReturnType<typeof rootOf>[] = [];
  let depth = 0;
  const parser: Parser = new Parser({
    onopentag(tag, attributes, implied) {
      if (depth++ === 0) roots.push(implied ? undefined : { nameEnd: parser.startIndex + 1 + tag.length, attributes });
    },
    // The parser ends a button at an <output> in it, which a browser does not.
    onclosetag: (tag, implied) => (implied && tag === 'button') || depth--,
    ontext: (text) => depth === 0 && text.trim() && roots.push(undefined),
  });
  parser.end(markup);
  return roots.length === 1 ? roots[0] : undefined;
}
