// The rules of CSS that css-tree's grammar does not enforce: how a sum is written, and where a number cannot be negative.
import valueParser, { type Node } from 'postcss-value-parser';

const MATH = /^(calc|min|max|clamp|round|mod|rem|abs|hypot|)$/i;
/** A `+` or `-` after an operand that lacks a space on either side, as in `2vw+1rem`. */
const UNSPACED_SUM = /((?<![\w-])\d*\.?\d+(?!e[-+]\d)[a-z%]*|\))([-+]|\s+[-+]\S)/i;
/** A number without a unit that is added to a length, or taken from one. */
const MIXED_SUM =
  /[\d.][a-z%]+ [-+] -?[\d.]+\s*(\)|,| [-+] )|(\(|, ?| [-+] )-?[\d.]+ [-+] -?[\d.]+[a-z%]+\s*(\)|,| [-+] )/i;
const NEVER_NEGATIVE =
  /^(border|outline(?!-offset)|column|flex|grid-(template|auto)|line-height|stroke-width)|(gap|duration)$/i;
const NEGATIVE_FILTER = /\b(blur|brightness|contrast|grayscale|invert|opacity|saturate|sepia)\(\s*-[\d.]*[1-9]/i;

/** Whether `value` has a calculation that no browser can read. */
export function hasBadSum(value: string): boolean {
  const sums: string[] = [];
  valueParser(value).walk((node) => {
    if (isMath(node) && node.value !== '') sums.push(valueParser.stringify(node, withoutOtherFunctions));
  });
  return sums.some((sum) => UNSPACED_SUM.test(sum) || MIXED_SUM.test(sum));
}

/** Whether `value` has a negative number where `property` takes none. A calculation may be negative: browsers clamp it. */
export function hasBadSign(property: string, value: string): boolean {
  const { nodes } = valueParser(value);
  if (property.endsWith('filter')) return NEGATIVE_FILTER.test(value);
  if (property.endsWith('-shadow')) return blursOf(nodes).some(isNegative);
  return NEVER_NEGATIVE.test(property) && nodes.some(isNegative);
}

/** The third length of each shadow in a list. */
function blursOf(nodes: readonly Node[]): Node[] {
  const shadows: Node[][] = [[]];
  for (const node of nodes) {
    if (node.type === 'div') shadows.push([]);
    else if (isMath(node) || valueParser.unit(node.value)) shadows.at(-1)?.push(node);
  }
  return shadows.flatMap((lengths) => lengths[2] ?? []);
}

function isMath({ type, value }: Node): boolean {
  return type === 'function' && MATH.test(value);
}

function isNegative({ type, value }: Node): boolean {
  return type === 'word' && Number.parseFloat(value) < 0;
}

/** The arguments of `var()` and its like are no part of a sum. */
function withoutOtherFunctions(node: Node): string | undefined {
  return node.type === 'function' && !isMath(node) ? '()' : undefined;
}
