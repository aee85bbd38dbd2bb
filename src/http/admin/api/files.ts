import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { LIMITS } from '../../../shared/limits.ts';
import { validate } from '../../../shared/validation.ts';
import { exportOf } from '../../../theme/transfer/export.ts';
import { importFile, planImport } from '../../../theme/transfer/import.ts';
import { patchOf, redundantEntries } from '../../../theme/transfer/patch.ts';
import { deleteUpload, saveUpload } from '../../../theme/uploads/uploads.ts';
import { languageOf, translateDiagnostic } from '../language.ts';
import { type AdminParts, save } from './parts.ts';

/** An export with all uploads in Base64, and room for the rest. */
const IMPORT_LIMIT = LIMITS.uploadsBytes * 1.5;
/** Twice the limit, so that a file that is a little too large is told so by its name. */
const UPLOAD_LIMIT = 2 * LIMITS.uploadBytes;

const named = z.object({ name: z.string() });
const importQuery = z.object({ dryRun: z.stringbool().default(false) });

/** The most that a request for `url` may send, if it is for a route that takes a file. */
export function fileLimitAt(url: string): number | undefined {
  return /\/api\/import(\?|$)/.test(url) ? IMPORT_LIMIT : /\/api\/uploads(\?|$)/.test(url) ? UPLOAD_LIMIT : undefined;
}

/** The routes that take or give a file. */
export function fileRoutes(app: FastifyInstance, parts: AdminParts): void {
  const { theme, access } = parts;
  const { forAdmins, forDesigners } = access;

  // Like JSON, this is a type that a form on another site cannot send.
  app.addContentTypeParser('application/octet-stream', { parseAs: 'buffer' }, (_request, body, done) =>
    done(null, body),
  );

  app.get('/api/uploads', forDesigners, async () => ({ uploads: await theme.uploads() }));

  app.post('/api/uploads', { ...forDesigners, bodyLimit: UPLOAD_LIMIT }, async (request) => {
    const [{ name }, editor] = [validate(named, request.query), await access.editorOf(request)];
    let upload: unknown;
    // A new file under a name that the design uses changes the CSS.
    await theme.publish(async () => (upload = await saveUpload(editor, name, request.body as Buffer)));
    return upload;
  });

  app.delete('/api/uploads', forDesigners, async (request) => {
    await deleteUpload(await access.editorOf(request), validate(named, request.query).name);
    return { uploads: await theme.uploads() };
  });

  app.get('/api/export', forAdmins, () => exportOf(theme));

  app.get('/api/patch', forAdmins, async (request) => {
    const { patch, notes } = await patchOf(theme);
    // In Base64, because a diff has the encodings of its files.
    return {
      patch: patch.toString('base64'),
      notes: notes.map((note) => translateDiagnostic(note, languageOf(request))),
    };
  });

  app.get('/api/patch/redundant', forAdmins, async () => ({ changes: await redundantEntries(theme) }));

  app.post('/api/import', { ...forAdmins, bodyLimit: IMPORT_LIMIT }, async (request) => {
    if (!validate(importQuery, request.query).dryRun)
      return save(parts, request, (editor) => importFile(editor, request.body));
    const { changes, warnings } = await planImport(await access.editorOf(request), request.body);
    return { changes, warnings: warnings.map((warning) => translateDiagnostic(warning, languageOf(request))) };
  });
}
