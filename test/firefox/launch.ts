import { type Browser, firefox } from 'playwright-core';
import { programPath } from '../support/installed.js';
import { bridgeGaps } from './gaps.js';

/** Firefox asks no server of its own accord. */
const OFFLINE = {
  'app.normandy.enabled': false,
  'app.update.disabledForTesting': true,
  'browser.region.network.url': '',
  'browser.safebrowsing.update.enabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'extensions.update.enabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.trr.mode': 5,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  'toolkit.telemetry.server': '',
};

const FINE_AND_HOVERING = 6;

/** As in Chromium: a mouse, scrollbars without width, and reduced motion, which BiDi cannot ask for. */
const DESKTOP = {
  'ui.prefersReducedMotion': 1,
  'ui.useOverlayScrollbars': 1,
  'ui.primaryPointerCapabilities': FINE_AND_HOVERING,
  'ui.allPointerCapabilities': FINE_AND_HOVERING,
};

/** Starts the Firefox at FIREFOX_PATH, or else the installed one, and drives it over WebDriver BiDi. */
export async function launchFirefox(): Promise<Browser> {
  const browser = await firefox.launch({
    channel: 'moz-firefox',
    executablePath: programPath('Firefox'),
    // For the colour scheme, which is set through Firefox's own window.
    args: ['--remote-allow-system-access'],
    // Without this variable, a released Firefox ignores `services.settings.server`.
    env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: '1' },
    firefoxUserPrefs: { ...OFFLINE, ...DESKTOP },
  });
  await bridgeGaps(browser);
  return browser;
}
