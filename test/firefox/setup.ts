import { afterAll, beforeEach, expect, type RunnerTask } from 'vitest';
import { SELECTION } from './selection.ts';

const leftOutOf = ({ file }: RunnerTask) => SELECTION[file.name.replace('test/browser/', '')] ?? {};
const namesIn = (task: RunnerTask): string[] => ('tasks' in task ? task.tasks.flatMap(namesIn) : [task.name]);

beforeEach(({ task, skip }) => {
  const reason = leftOutOf(task)[task.name];
  if (reason) skip(reason);
});

// biome-ignore lint/correctness/noEmptyPattern: Vitest reads the fixtures that a hook needs from this pattern.
afterAll(({}, file) => {
  const names = namesIn(file);
  const stale = Object.keys(leftOutOf(file)).filter((name) => !names.includes(name));
  expect(stale, 'test/firefox/selection.ts leaves out tests that do not exist').toEqual([]);
});
