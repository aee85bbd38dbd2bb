import type { ComponentChildren, JSX } from 'preact';

interface IntroProps {
  readonly title: string;
  readonly lead: string;
  readonly children?: ComponentChildren;
}

/** A view's title, a sentence on what it is for, and its main control. */
export function Intro({ title, lead, children }: IntroProps): JSX.Element {
  return (
    <div class="tscss-intro">
      <div>
        <h1 class="tscss-title" tabIndex={-1}>
          {title}
        </h1>
        <p class="tscss-lead">{lead}</p>
      </div>
      {children}
    </div>
  );
}
