// `CSS.supports` accepts these as colours, but they depend on something else, so a picker could not show them.
const DEPENDENT = /\$|\b(var|env|attr)\(|currentcolor|^(inherit|initial|unset|revert|revert-layer)$/i;

/** Whether the text is one plain CSS colour. */
export function isColour(text: string): boolean {
  return !DEPENDENT.test(text.trim()) && CSS.supports('color', text);
}

/** Up to this opacity, a colour hardly shows. */
const NEARLY_CLEAR = 1 / 3;

let pixel: CanvasRenderingContext2D | null | undefined;

/** The opacity of a plain colour in percent, if it is so low that the colour hardly shows. */
export function faintOpacity(text: string): number | undefined {
  if (!isColour(text)) return undefined;
  // A browser writes each colour back with its opacity last: `rgba(1, 2, 3, 0.2)`, or `oklch(0.5 0.1 20 / 0.2)`.
  const { style } = document.createElement('i');
  style.color = text;
  const [, opacity] = /(?:^rgba\(.*,|^(?!.*\(.*\().*\/) ([\d.]+)\)$/.exec(style.color) ?? [];
  return Number(opacity) <= NEARLY_CLEAR ? Math.round(Number(opacity) * 100) : undefined;
}

/** A CSS colour as `#rrggbb`, the only form that a colour picker takes. Transparency is lost. */
export function toHex(colour: string): string {
  pixel ??= document.createElement('canvas').getContext('2d', { willReadFrequently: true });
  if (!pixel) return '#000000';
  pixel.fillStyle = colour;
  // Browsers that guard against fingerprinting blur what is read from a canvas, so read it only if there is no other way.
  if (pixel.fillStyle.startsWith('#')) return pixel.fillStyle;
  pixel.clearRect(0, 0, 1, 1);
  pixel.fillRect(0, 0, 1, 1);
  const channels = [...pixel.getImageData(0, 0, 1, 1).data.slice(0, 3)];
  return `#${channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
}
