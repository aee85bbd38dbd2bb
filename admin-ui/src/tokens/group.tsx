import type { ComponentChildren, JSX } from 'preact';

interface GroupProps {
  readonly id: string;
  readonly title: string;
  /** Stands between the title and the rows. */
  readonly note?: ComponentChildren;
  /** Stands beside the title. */
  readonly action?: ComponentChildren;
  readonly children: ComponentChildren;
}

/** A card of rows under a title. */
export function Group({ id, title, note, action, children }: GroupProps): JSX.Element {
  return (
    <section id={id} class="tscss-card tscss-group" aria-labelledby={`${id}-title`}>
      <div class="tscss-group__head">
        <h2 id={`${id}-title`} class="tscss-group__title">
          {title}
        </h2>
        {action}
      </div>
      {note && <div class="tscss-group__note">{note}</div>}
      <ul>{children}</ul>
    </section>
  );
}
