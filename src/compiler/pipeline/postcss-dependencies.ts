// Turns what a PostCSS process has used into the dependencies of the compile.
import path from 'node:path';
import { forEachPaced } from '../../shared/pace.ts';
import { isInside } from '../../shared/paths.ts';
import { isWritten } from '../load/globs.ts';
import type { Compilation } from './compilation.ts';
import type { Use } from './postcss/process.ts';

const PACKAGE = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/.][^\\/]*(?=[\\/])/;
const CODE = /\.([cm]?[jt]s|json)$/;

/** Records `uses`. `project` is the plugins' working folder, and `startedAt` the time at which they began. */
export async function recordUses(
  { tracker, sheet, job, folder: outputFolder }: Compilation,
  uses: readonly Use[],
  { project, startedAt }: { project: string; startedAt: number },
): Promise<void> {
  const pathsOf = (kind: Use['kind']): string[] => uses.filter((use) => use.kind === kind).map((use) => use.path);
  const files = new Set(pathsOf('reported'));
  const globs = uses.filter((use) => use.kind === 'glob');
  for (const { path: folder, glob } of globs) {
    // A glob for all CSS files would match our own output.
    const isOfOutput = glob.endsWith('.css') && isInside(folder, outputFolder) && glob.includes('**');
    if (!isOfOutput) for (const file of tracker.content(folder, glob)) files.add(file);
  }

  // A package counts by its release, not by each of its files.
  const listed = pathsOf('listed').filter((folder) => !PACKAGE.test(folder));
  const unreported = pathsOf('read').filter((file) => !files.has(file));
  const isOwn = (file: string): boolean => [project, ...tracker.roots.layers].some((top) => isInside(top, file));
  for (const file of unreported) {
    const [folder] = PACKAGE.exec(file) ?? [];
    if (folder) tracker.package(folder);
    else if (!isWritten(file) || !listed.includes(path.dirname(file))) files.add(file);
  }
  // Tools look for their configs in every folder up to the root. What lies there differs from server to server.
  for (const file of pathsOf('missing')) if (isOwn(file) && !/node_modules|\*/.test(file)) files.add(file);

  // If a plugin has listed a folder and reported no glob for it, any new file there may be one that it wants.
  const isExplained = (folder: string): boolean =>
    globs.some((glob) => isInside(glob.path, folder)) &&
    !unreported.some((file) => isInside(folder, file) && !CODE.test(file) && !PACKAGE.test(file));
  for (const folder of listed.filter((one) => !listed.includes(path.dirname(one)) && !isExplained(one))) {
    const isFlat = tracker.content(folder, '*/*').length > 0 && !listed.some((one) => path.dirname(one) === folder);
    for (const file of tracker.content(folder, isFlat ? '*' : '**/*')) {
      // The plugin may have listed the folder just before this file came.
      if ((tracker.disk.stat(file)?.birthtimeMs ?? 0) > startedAt) files.add(file);
    }
  }

  const wasRead = new Set(pathsOf('read'));
  await forEachPaced([...files], (file) => {
    if (file.endsWith(path.join(path.sep, job.target))) return;
    sheet.addFile(file);
    if (wasRead.has(file) && tracker.hash(file) === null) tracker.doubt(file);
  });
}
