// The names of all texts. Each folder of locales/ holds one topic. Types only, so that the page can import them.
import type compiler from '../../../locales/compiler/en.json';
import type components from '../../../locales/components/en.json';
import type design from '../../../locales/design/en.json';
import type effects from '../../../locales/effects/en.json';
import type general from '../../../locales/general/en.json';
import type history from '../../../locales/history/en.json';
import type hosts from '../../../locales/hosts/en.json';
import type links from '../../../locales/links/en.json';
import type looks from '../../../locales/looks/en.json';
import type pairs from '../../../locales/pairs/en.json';
import type preview from '../../../locales/preview/en.json';
import type rebrand from '../../../locales/rebrand/en.json';
import type settings from '../../../locales/settings/en.json';
import type setup from '../../../locales/setup/en.json';
import type store from '../../../locales/store/en.json';
import type transfer from '../../../locales/transfer/en.json';

/** The texts of one language: those of the server, and those of the admin page. */
export type Texts = typeof compiler &
  typeof components &
  typeof design &
  typeof effects &
  typeof general &
  typeof history &
  typeof hosts &
  typeof links &
  typeof looks &
  typeof pairs &
  typeof preview &
  typeof rebrand &
  typeof settings &
  typeof setup &
  typeof store &
  typeof transfer;
