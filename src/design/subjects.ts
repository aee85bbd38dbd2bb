// Tells the journal how to read, compare, show and undo the parts of the design.
import { ignoring, SITE_SUBJECTS, type SubjectHandler, type Subjects } from '../journal/subjects.ts';
import { mapValues, own, withKey } from '../shared/keyed.ts';
import type { Anchor } from '../shared/types/anchors.ts';
import { DESIGN_NAMES, type DesignSettings } from '../shared/types/settings.ts';
import { isSamePlace, nameOf, themeValueOf } from './changes.ts';
import { extrasOf, liveShares, type Share } from './stored.ts';

/** An override in the journal. Undo brings its anchor back with it. */
export interface AnchoredValue {
  readonly value: string;
  readonly anchor?: Anchor | undefined;
}

const overrides: SubjectHandler = {
  ...designSetting('overrides'),
  contents(stored) {
    const { anchors } = extrasOf(stored);
    return mapValues(Object(stored.settings.overrides), (value, id) => ({ value, anchor: own(anchors, id) }));
  },
  isSame: (a: AnchoredValue, b: AnchoredValue) =>
    a.value === b.value && (!a.anchor || !b.anchor || isSamePlace(a.anchor, b.anchor)),
  textOf: ({ value }: AnchoredValue) => value,
  themeValueOf: ({ anchor }: AnchoredValue) => themeValueOf(anchor),
  undo: (settings, id, earlier: AnchoredValue | null) => ({
    overrides: withKey(Object(settings.overrides), id, earlier?.value ?? null),
    anchors: withKey(Object(settings.anchors), id, earlier?.anchor ?? null),
  }),
};

/** All subjects of the journal. */
export const SUBJECTS: Subjects = {
  variables: designSetting('variables'),
  overrides,
  customScss: { ...designSetting('customScss'), followsRename: true },
  ...SITE_SUBJECTS,
  upload: storedUnder('uploads'),
  look: {
    ...storedUnder('looks'),
    ...ignoring('id', 'anchors'),
    isSame: ignoring('anchors').isSame,
    followsRename: true,
  },
  share: {
    ...storedUnder('shares'),
    contents: (stored) => Object.fromEntries(liveShares(stored)),
    nameOf: ({ from, to }) => ((to ?? from) as Share).look,
    textOf: ({ expiresAt }: Share) => expiresAt,
  },
};

/** Whether `name` is one of the settings that the design consists of. */
export function isDesignName(name: string): name is keyof DesignSettings {
  return (DESIGN_NAMES as readonly string[]).includes(name);
}

/** A subject whose values are the fields of one stored object. */
function storedUnder(name: string): SubjectHandler {
  return {
    contents: ({ settings }) => Object(settings[name]),
    undo: (settings, key, value) => ({ [name]: withKey(Object(settings[name]), key, value) }),
  };
}

function designSetting(setting: keyof DesignSettings): SubjectHandler {
  return { ...storedUnder(setting), nameOf: ({ key }) => nameOf({ setting, key }), lockOf: () => setting };
}
