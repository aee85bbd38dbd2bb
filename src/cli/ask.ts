// Questions to the user, for when there is a terminal.
import { createInterface } from 'node:readline/promises';

/** Whether the user agrees. Undefined without a terminal. */
export async function confirm(question: string): Promise<boolean | undefined> {
  return hasTerminal() ? /^(y(es)?)?$/i.test((await ask(`\n${question} [Y/n] `)) ?? 'no') : undefined;
}

/** The answer to `question`. Undefined without a terminal, and after Ctrl+C or Ctrl+D. */
export async function ask(question: string): Promise<string | undefined> {
  if (!hasTerminal()) return undefined;
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  const ended = new Promise<undefined>((resolve) => terminal.once('close', () => resolve(undefined)));
  const answer = await Promise.race([terminal.question(question).catch(() => undefined), ended]);
  terminal.close();
  return answer?.trim();
}

function hasTerminal(): boolean {
  return process.stdin.isTTY && process.stdout.isTTY;
}
