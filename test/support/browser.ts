import { type Browser, chromium } from 'playwright-core';
import { launchFirefox } from '../firefox/launch.js';
import { findProgram } from './programs.js';

/** The headless shell comes first, since it opens a page in half the time. */
const COMMANDS = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const APPLICATIONS = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

/** Starts the Chrome or Chromium at CHROME_PATH, or else the installed one. With TEST_BROWSER=firefox, Firefox. */
export async function launchBrowser(): Promise<Browser> {
  if (process.env.TEST_BROWSER === 'firefox') return launchFirefox();
  const executablePath = process.env.CHROME_PATH || findProgram(COMMANDS, APPLICATIONS);
  if (!executablePath) throw new Error('No Chrome or Chromium was found. Install one, or set CHROME_PATH.');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic', '--font-render-hinting=none'] });
}
