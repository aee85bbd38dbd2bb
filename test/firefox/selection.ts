const NO_BODY = 'Playwright gets no request body over BiDi.';
const SHRUNK_FRAME = 'Over BiDi, Playwright cannot aim the mouse at an element in a scaled frame.';

/**
 * The files of `test/browser/` that run in Firefox too. Each names the tests that are left out there, with the reason.
 * The other files run in Chromium alone, to keep the run short.
 */
export const SELECTION: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  'custom.test.ts': {
    'too much text is refused at the field, counted in bytes': 'Firefox drops the data of a paste event from a script.',
  },
  'design/looks.test.ts': {
    'a draft becomes a look, which is edited, compared, published and deleted': NO_BODY,
  },
  'design/page-images.test.ts': {},
  'design/rebrand.test.ts': {
    'leftovers are looked for only when a colour or a font differs, and a failed search says so': NO_BODY,
    'an image replaces the theme’s, and another file of its name does not replace it':
      'Over BiDi, a field opens its file chooser only once.',
    'of several files each one’s fate is told, also if an answer is lost': NO_BODY,
    'Pick names each token’s role, and leaves out one that only has the same value': SHRUNK_FRAME,
  },
  'history.test.ts': {
    'an undo reports what really happened when its answer is lost, or a later change is in the way': NO_BODY,
  },
  'live.test.ts': {
    'a hidden tab gives up its stream, and catches up when it is shown':
      'BiDi does not report a stream that the page closes as a failed request.',
  },
  'main-job.test.ts': {},
  'pairs.test.ts': {},
  'pick.test.ts': {},
  'preview.test.ts': {
    'under a strict CSP the draft keeps its images, follows links, and goes with Discard': SHRUNK_FRAME,
    'the address leads to any page of the site and no further, and follows the frame': SHRUNK_FRAME,
    'only the pairs that matter are compiled, and the others only to tell whether anything changes': NO_BODY,
    'of the colours that a picker passes during a request, only the newest is sent': NO_BODY,
  },
  'settings.test.ts': {},
  'transfer.test.ts': {
    'an import reports what really happened when its request or its answer is lost': NO_BODY,
  },
};
