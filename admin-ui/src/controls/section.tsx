import type { ComponentChildren, JSX } from 'preact';

interface SectionProps {
  readonly id: string;
  readonly title: string;
  readonly hint: string;
  readonly children: ComponentChildren;
}

/** A titled part of a view. Its heading, `#id`, can take the focus when a control inside goes away. */
export function Section({ id, title, hint, children }: SectionProps): JSX.Element {
  return (
    <section class="tscss-section" aria-labelledby={id}>
      <h2 class="tscss-section__title" id={id} tabIndex={-1}>
        {title}
      </h2>
      <p class="tscss-section__hint">{hint}</p>
      {children}
    </section>
  );
}
