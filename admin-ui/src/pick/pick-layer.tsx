import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useLanguage } from '../language.tsx';
import { ancestry, sampleOf } from '../preview/elements.ts';
import { type Layers, layersAt, layersOf, pickableElements, revealAll } from './layers.ts';

interface PickLayerProps {
  readonly page: Document;
  readonly scale: number;
  /** Whether the trace's sheets are on the page. Until then the layer only keeps clicks from it. */
  readonly ready: boolean;
  readonly onChoose: (layers: Layers) => void;
}

const STEPS: Readonly<Record<string, number>> = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 };

/** Covers the frame while picking, so that the site follows no link and shows no hover colour, and its CSP has no say. */
export function PickLayer({ page, scale, ready, onChoose }: PickLayerProps): JSX.Element {
  const { t } = useLanguage();
  const layer = useRef<HTMLDivElement>(null);
  const [target, setTarget] = useState<Layers | null>(null);
  const element = target?.element;
  const box = element?.getBoundingClientRect();

  useLayoutEffect(() => layer.current?.focus(), []);
  useLayoutEffect(() => revealAll(page), [page]);

  useEffect(() => {
    const redraw = (): void => setTarget((old) => old && { ...old });
    page.addEventListener('scroll', redraw, true);
    return () => page.removeEventListener('scroll', redraw, true);
  }, [page]);

  function under({ offsetX, offsetY }: MouseEvent): Layers {
    return layersAt(page, offsetX / scale, offsetY / scale);
  }

  function choose(chosen: Layers | null): void {
    if (ready && chosen) onChoose(chosen);
  }

  function point(event: PointerEvent): void {
    const found = under(event);
    if (event.pointerType === 'touch') scrollAround(found.element, -event.movementY / scale);
    else if (found.element !== element) setTarget(found);
  }

  function press(event: KeyboardEvent): void {
    const step = STEPS[event.key];
    if (!step && event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    if (step) move(step);
    else choose(target);
  }

  function move(step: number): void {
    const side = step > 0 ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING;
    const ahead = pickableElements(page).filter((other) => !element || element.compareDocumentPosition(other) & side);
    const next = ahead.at(step > 0 ? 0 : -1);
    if (!next) return;
    next.scrollIntoView({ block: 'nearest', behavior: 'instant' });
    setTarget(layersOf(next));
  }

  return (
    <div
      ref={layer}
      class="tscss-pick"
      role="application"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: It takes the arrow keys, which is what its role is for.
      tabIndex={0}
      aria-label={t('pick.layer')}
      aria-describedby="tscss-pick-help"
      aria-busy={!ready}
      onPointerMove={point}
      onClick={(event) => choose(under(event))}
      onKeyDown={press}
      onWheel={(event) => {
        event.preventDefault();
        scrollAround(under(event).element, event.deltaY);
      }}
    >
      {box && (
        <div
          class="tscss-pick__outline"
          style={Object.fromEntries(
            (['left', 'top', 'width', 'height'] as const).map((key) => [key, `${box[key] * scale}px`]),
          )}
        />
      )}
      <p class="tscss-pick__name" aria-live="polite">
        {element && [[element.localName, ...element.classList].slice(0, 3).join('.'), sampleOf(element)].join(' ')}
      </p>
    </div>
  );
}

// The layer takes the wheel and the finger too, so we scroll the innermost box that the browser would have scrolled.
function scrollAround(element: Element | null, top: number): void {
  const boxes = ancestry(element).filter((box) => /auto|scroll/.test(getComputedStyle(box).overflowY));
  for (const box of [...boxes, element?.ownerDocument.scrollingElement]) {
    const before = box?.scrollTop;
    box?.scrollBy({ top, behavior: 'instant' });
    if (box?.scrollTop !== before) return;
  }
}
