import type { JSX } from 'preact';
import type { Diagnostic } from '../../../src/shared/types/index.ts';
import { Warning } from '../pairs/warnings.tsx';

/** What kept files from being proposed, each with its advice. */
export function Problems({ problems }: { problems: readonly Diagnostic[] }): JSX.Element {
  return (
    <>
      {problems.map((problem) => (
        <Warning key={problem.message} warning={problem} />
      ))}
    </>
  );
}
