// The syntax of `same-as("<id>")`, which ties a place to another token. The server and the admin page both write it.
import { partsOfId } from './token-id.ts';

/** What a place takes from another token. */
export interface Reference {
  /** The id of an override, or `$name` for a preset. */
  readonly to: string;
  /** A colour as its three `channels`, with commas or with `spaces`, or escaped for a `url`. */
  readonly as?: 'channels' | 'spaces' | 'url' | undefined;
  /** The place had this colour while the token had `of`. It keeps its opacity, and its distance from the token. */
  readonly shade?: string | undefined;
  readonly of?: string | undefined;
}

const CALL =
  /^same-as\(("(?:[^"\\]|\\.)*")(?:, \$as: (channels|spaces|url))?(?:, \$shade: (#[\da-f]+), \$of: (#[\da-f]+))?\)$/;

/** The expression for `reference`. */
export function referenceTo({ to, as, shade, of }: Reference): string {
  const id = JSON.stringify(to).replaceAll('#{', '\\u0023{');
  return `same-as(${id}${as ? `, $as: ${as}` : ''}${shade ? `, $shade: ${shade}, $of: ${of}` : ''})`;
}

/** The reference that `expression` is, if it is one. */
export function parseReference(expression: string): Reference | undefined {
  const [, id, as, shade, of] = CALL.exec(expression) ?? [];
  try {
    return id ? { to: JSON.parse(id), as: as as Reference['as'], shade, of } : undefined;
  } catch {
    return undefined;
  }
}

/** `expression` as people are shown it. A reference appears as the name of its token. */
export function readableValue(expression: string): string {
  const reference = parseReference(expression);
  return reference ? partsOfId(reference.to).name : expression;
}
