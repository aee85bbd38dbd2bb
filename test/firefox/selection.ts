const NO_BODY = 'Playwright gets no request body over BiDi.';

/**
 * The files of `test/browser/` that run in Firefox too. Each names the tests that are left out there, with the reason.
 * The other files run in Chromium alone, to keep the run short.
 */
export const SELECTION: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  'custom.test.ts': {
    'too much text is refused at the field, counted in bytes': 'Firefox drops the data of a paste event from a script.',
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
  'settings.test.ts': {},
  'transfer.test.ts': {},
};
