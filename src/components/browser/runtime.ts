// Runs in the browser. The server puts this text into the page, so it imports nothing.

interface ComponentModule {
  readonly default?: (instance: { root: HTMLElement; refs: Record<string, Element>; props: unknown }) => unknown;
  readonly icecubeStyles?: { readonly hash: string; readonly css: string };
}

type Loaders = ReadonlyMap<string, () => Promise<ComponentModule>>;

const ROOTS = '[data-icecube]';

// `data-cube` cannot tell what has started, since copied markup keeps it.
// The set is global, as a page may load the runtime twice.
const shared = window as { icecubeStarted?: WeakSet<Element> };
shared.icecubeStarted ??= new WeakSet();
const started = shared.icecubeStarted;

/** Starts the instances of these components that are on the page, now and whenever one is inserted. */
export function start(loaders: Loaders): void {
  const scan = (node: Node): void => {
    if (!(node instanceof Element)) return;
    for (const root of [node, ...node.querySelectorAll(ROOTS)]) void startInstance(root as HTMLElement, loaders);
  };
  new MutationObserver((changes) => {
    for (const { addedNodes } of changes) addedNodes.forEach(scan);
  }).observe(document, { childList: true, subtree: true });
  scan(document.documentElement);
}

async function startInstance(root: HTMLElement, loaders: Loaders): Promise<void> {
  const name = root.getAttribute('data-icecube') ?? '';
  const load = loaders.get(name);
  if (!load || started.has(root) || !root.isConnected) return;
  started.add(root);
  root.setAttribute('data-cube', 'icing');
  try {
    const module = await load();
    if (module.icecubeStyles) addStyles(name, module.icecubeStyles);
    const props: unknown = JSON.parse(root.getAttribute('data-props') ?? '{}');
    await module.default?.({ root, refs: refsOf(root), props });
    root.setAttribute('data-cube', 'iced');
  } catch (error) {
    root.setAttribute('data-cube', 'failed');
    console.error(`The component ${name} did not start.`, error);
  }
}

/** The first element with each `data-ref`, not counting those of the components inside. */
function refsOf(root: HTMLElement): Record<string, Element> {
  const own = [root, ...root.querySelectorAll('[data-ref]')].filter(
    (element) => element.hasAttribute('data-ref') && element.closest(ROOTS) === root,
  );
  return Object.fromEntries(own.reverse().map((element) => [element.getAttribute('data-ref'), element]));
}

function addStyles(name: string, { hash, css }: { hash: string; css: string }): void {
  const present = document.querySelector<HTMLElement>(`style[data-icecube-style="${CSS.escape(name)}"]`);
  if (present?.dataset.hash === hash) return;
  const style = document.createElement('style');
  style.nonce = document.querySelector<HTMLElement>('script[data-icecube-runtime]')?.nonce ?? '';
  style.textContent = css;
  Object.assign(style.dataset, { icecubeStyle: name, hash });
  if (present) present.replaceWith(style);
  else document.head.append(style);
}
