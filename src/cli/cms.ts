// Words the command that puts the proxy in front of a CMS, and keeps our data out of that CMS's reach.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { hashOf, shortHash } from '../shared/hash.ts';
import { ancestors, isInside } from '../shared/paths.ts';
import { variableFor } from '../site/config/environment.ts';
import { cmsOf } from '../site/inventory/cms.ts';
import { findConfig } from './config/load.ts';
import { type Invocation, resolveInvocation } from './open.ts';

/** The invocation with a `dataDir` that is safe from the theme's CMS, unless one was chosen or is in use already. */
export function withSafeDataDir(invocation: Invocation): Invocation {
  const { dataDir, engine } = resolveInvocation(invocation);
  const safeDir = safeDataDir(engine.root, dataDir);
  if (!cmsOf(engine.root) || (fs.existsSync(dataDir) && !fs.existsSync(safeDir))) return invocation;
  return { ...invocation, options: { dataDir: safeDir, ...invocation.options } };
}

/** For the theme of a CMS that we know, prints how to serve it. */
export function printProxyCommand(invocation: Invocation, configFile: string | undefined): void {
  const { dataDir, engine } = resolveInvocation(invocation);
  const cms = cmsOf(engine.root);
  if (!cms) return;
  const { proxy = cms.origin, authPath = cms.authPath, adminPrefix = cms.adminPrefix } = invocation.options;
  const safeDir = safeDataDir(engine.root, dataDir);
  const command = [
    `${variableFor('adminPrefix')}=${quote(adminPrefix)}`,
    `${variableFor('dataDir')}=${quote(safeDir)}`,
    `npx theme-scss serve ${quote(engine.root)}`,
    ...(configFile ? [`--config ${quote(path.resolve(configFile))}`] : []),
    `--proxy ${quote(proxy)}`,
    `--auth-path ${quote(authPath)}`,
  ];
  if (safeDir !== dataDir && fs.existsSync(dataDir)) {
    console.log(`\nYour design is kept in a folder that ${cms.name} may replace or publish. Move it first:\n`);
    console.log(`  mkdir -p ${quote(path.dirname(safeDir))} && mv ${quote(dataDir)} ${quote(safeDir)}`);
  }
  console.log(`\nThis is a ${cms.name} theme. Run this in front of the site, with --proxy where ${cms.name} listens:`);
  console.log(`\n  ${command.join(' ')}\n`);
  console.log(`Make the proxy's address the site's URL in ${cms.name}. Administrators then open ${adminPrefix}/scss.`);
  console.log(`Give other commands the same ${variableFor('dataDir')}: your design is kept there.`);
  const config = configFile ?? findConfig();
  if (config && isInside(engine.root, path.resolve(config))) {
    console.error(`warning: An upload of the theme replaces ${config}. Pack it with the theme, or keep it elsewhere.`);
  }
}

/** Whether the theme belongs to a CMS that needs the proxy. */
export function isCmsTheme(invocation: Invocation): boolean {
  return cmsOf(resolveInvocation(invocation).engine.root) !== undefined;
}

/**
 * An upload replaces the theme's folder, and WordPress's web server hands out every file of its installation. If
 * `dataDir` is in either, this is a folder among the user's own data. Otherwise it is `dataDir`.
 */
function safeDataDir(themeDir: string, dataDir: string): string {
  const content = ancestors(themeDir).find((folder) => path.basename(folder) === 'wp-content');
  if (!isInside(content ? path.dirname(content) : themeDir, dataDir)) return dataDir;
  const userData = process.env.XDG_DATA_HOME || path.join(os.homedir(), '.local/share');
  return path.join(userData, 'theme-scss', `${path.basename(themeDir)}-${shortHash(hashOf(themeDir))}`);
}

/** `text` as one word for a POSIX shell. */
function quote(text: string): string {
  return /^[\w@%+:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
