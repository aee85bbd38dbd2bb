// The declarations that mirroring would spoil: those that are already written for one direction, and those of sprites.
import type { ChildNode, Declaration, Root, Rule } from 'postcss';
import selectorParser, { type Node as SelectorNode } from 'postcss-selector-parser';

const RTL_LANGUAGE = /^["']?(ar|ckb|dv|fa|he|ps|sd|ug|ur|yi)\b/i;
/** `.rtl`, `.is-rtl` or `.swiper-rtl`, but not `.no-rtl`. */
const DIRECTION_CLASS = /(^|(?<!\bnot?)[-_])(rtl|ltr)($|[-_])/i;
/** Only these selectors are worth parsing. */
const MAY_NAME_DIRECTION = /rtl|ltr|lang/i;
const ANY_OF = [':is', ':where', ':host', ':host-context'];

const POSITION = /^background(-position(-x)?)?$/i;
/** Two offsets of which one is a negative length. With a keyword, an offset is from an edge, and is to be mirrored. */
const SPRITE_OFFSET = /(^|\s)-[\d.]+(px|r?em)\b/i;
const EDGE = /\b(left|right|center)\b|gradient\(/i;
const ORIGIN = /(^|\s)0(px)?\s+0(px)?(?![\w.%])/;

/** The declarations of `root` that must stay as they are. It splits a rule if only some of its selectors name a direction. */
export function findUnmirrored(root: Root): Set<Declaration> {
  const kept = new Set<Declaration>();
  root.walkRules(MAY_NAME_DIRECTION, (rule) => {
    const directed = rule.selectors.filter(namesDirection);
    if (directed.length === rule.selectors.length) rule.walkDecls((declaration) => void kept.add(declaration));
    // The walk comes to the new rule next.
    else if (directed.length > 0) splitOff(rule, directed);
  });
  root.walkDecls(POSITION, (declaration) => {
    if (isSpriteOffset(declaration) || isFirstSprite(declaration)) kept.add(declaration);
  });
  return kept;
}

function splitOff(rule: Rule, selectors: string[]): void {
  rule.cloneAfter().selectors = selectors;
  rule.selectors = rule.selectors.filter((selector) => !selectors.includes(selector));
}

/** Whether `selector` matches only in text of one direction. */
function namesDirection(selector: string): boolean {
  try {
    return selectorParser().astSync(selector).some(isDirected);
  } catch {
    // Sass lets some selectors through that the parser does not know.
    return false;
  }
}

function isDirected(node: SelectorNode): boolean {
  if (node.type === 'selector') return node.some(isDirected);
  if (node.type === 'class') return DIRECTION_CLASS.test(node.value);
  if (node.type === 'attribute') {
    const [name, value] = [node.attribute.toLowerCase(), node.value ?? ''];
    return name === 'lang' ? RTL_LANGUAGE.test(value) : /(^|-)dir(ection)?$/.test(name) && /^(rtl|ltr)$/i.test(value);
  }
  if (node.type !== 'pseudo' || node.nodes.length === 0) return false;
  const name = node.value.toLowerCase();
  if (name === ':lang') return node.every((language) => RTL_LANGUAGE.test(String(language).trim()));
  // `.a:not([dir=rtl])` does match on a right-to-left page, so it is mirrored like any other rule.
  if (name === ':not') return node.some((inner) => isDirected(inner) && /ltr/i.test(String(inner)));
  return name === ':dir' || (ANY_OF.includes(name) && node.every(isDirected));
}

/** Whether a position moves the image out of its box, to pick one picture from a sprite. The image is not mirrored. */
function isSpriteOffset(node: ChildNode): boolean {
  if (node.type !== 'decl' || !POSITION.test(node.prop)) return false;
  const position = node.value.replace(/\((?:[^()]|\([^()]*\))*\)/g, '() ');
  return SPRITE_OFFSET.test(position) && !EDGE.test(position);
}

/** The first picture of a sprite is at `0 0`. Only the offset in a rule beside it shows that it is one. */
function isFirstSprite({ value, parent }: Declaration): boolean {
  const neighbours = parent?.type === 'rule' && ORIGIN.test(value) ? [parent.prev(), parent.next()] : [];
  return neighbours.some((rule) => rule?.type === 'rule' && rule.some(isSpriteOffset));
}
