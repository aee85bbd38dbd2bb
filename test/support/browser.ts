import { type Browser, chromium } from 'playwright-core';
import { launchFirefox } from '../firefox/launch.js';
import { programPath } from './installed.js';

/** Starts the Chrome or Chromium at CHROME_PATH, or else the installed one. With TEST_BROWSER=firefox, Firefox. */
export async function launchBrowser(): Promise<Browser> {
  if (process.env.TEST_BROWSER === 'firefox') return launchFirefox();
  const executablePath = programPath('Chromium');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic', '--font-render-hinting=none'] });
}
