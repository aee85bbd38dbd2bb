const known = new WeakMap<CSSRule, ReadonlyMap<string, CSSStyleDeclaration>>();

/** A sheet's rules, under keys such as `2 .btn` for the second `.btn` rule. Such a key finds a rule in a draft too. */
export function rulesOf(sheet: CSSStyleSheet): ReadonlyMap<string, CSSStyleDeclaration> {
  const rules = new Map<string, CSSStyleDeclaration>();
  const counts = new Map<string, number>();
  // The frame's rules are no instances of this window's classes.
  const collect = (list: CSSRuleList): void => {
    for (const { selectorText, style, cssRules } of list as Iterable<Partial<CSSStyleRule>>) {
      if (selectorText && style) {
        counts.set(selectorText, (counts.get(selectorText) ?? 0) + 1);
        rules.set(`${counts.get(selectorText)} ${selectorText}`, style);
      }
      if (cssRules?.length) collect(cssRules);
    }
  };
  if (isClosed(sheet)) return rules;
  // The cache is keyed by the last rule. A sheet that shows drafts is reused, but gets a new last rule with each one.
  const last = sheet.cssRules[sheet.cssRules.length - 1];
  if (!last || known.has(last)) return (last && known.get(last)) ?? rules;
  collect(sheet.cssRules);
  known.set(last, rules);
  return rules;
}

/** Whether the sheet's rules are closed to scripts, as those from another origin are. */
export function isClosed(sheet: CSSStyleSheet): boolean {
  try {
    return !sheet.cssRules;
  } catch {
    return true;
  }
}

/** The sheets that are in effect on a page, with those that they import. */
export function sheetsOn(page: Document): CSSStyleSheet[] {
  const withImports = (sheet: CSSStyleSheet): CSSStyleSheet[] => {
    const rules: Partial<CSSImportRule>[] = isClosed(sheet) ? [] : [...sheet.cssRules];
    return [...rules.flatMap(({ styleSheet }) => (styleSheet ? withImports(styleSheet) : [])), sheet];
  };
  return [...page.styleSheets, ...page.adoptedStyleSheets].filter(({ disabled }) => !disabled).flatMap(withImports);
}

/** The declaration that sets `property` in a rule. If a shorthand has a `var()`, its longhands read as empty. */
export function declarationIn(style: CSSStyleDeclaration, property: string): { name: string; value: string } {
  const shorthands = [/-(top|right|bottom|left)/, /-\w+$/, /-.*/].map((part) => property.replace(part, ''));
  const name = [property, ...shorthands].find((one) => style.getPropertyValue(one)) ?? property;
  return { name, value: style.getPropertyValue(name).trim() };
}

/** The custom properties that a value reads. */
export function variablesIn(value: string): string[] {
  return value.match(/(?<=var\(\s*)--[^\s,)]+/g) ?? [];
}
