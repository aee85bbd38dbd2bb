import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { designIn } from '../../../design/transform.ts';
import { deleteUpload, saveUpload } from '../../../design/uploads/uploads.ts';
import { ThemeScssError } from '../../../shared/error.ts';
import { own } from '../../../shared/keyed.ts';
import { LIMITS } from '../../../shared/limits.ts';
import { type Code, message } from '../../../shared/messages.ts';
import { validate } from '../../../shared/validation.ts';
import { languageOf } from '../../language.ts';
import { act, save } from '../act.ts';
import { type AdminParts, signalOf } from '../parts.ts';

/** An export with all uploads in Base64, and room for the rest. */
const IMPORT_LIMIT = LIMITS.uploadsBytes * 1.5;

const named = z.object({ name: z.string() });

/** Whether `url` is for a route that takes a file. Such a route reads its body itself, and only for those who may use it. */
export function takesFile(url: string): boolean {
  return /\/api\/(import|uploads)(\?|$)/.test(url);
}

/** The routes that take or give a file. */
export async function fileRoutes(app: FastifyInstance, parts: AdminParts): Promise<void> {
  const { theme, access } = parts;
  const { forAdmins, forDesigners } = access;

  // The routes get the body as a stream. A form on another site can send neither of these types.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(['application/json', 'application/octet-stream'], (_request, stream, done) =>
    done(null, stream),
  );

  app.get('/api/uploads', forDesigners, async () => ({ uploads: await theme.uploads() }));

  app.post('/api/uploads', forDesigners, async (request, reply) => {
    const { name } = validate(named, request.query);
    const bytes = await buffer(bodyOf(request, LIMITS.uploadBytes, 'SHRINK_UPLOAD'));
    return act(parts, reply, {
      async run(editor) {
        const upload = await saveUpload(editor, name, bytes);
        // The CSS changes at once if the design uses the file's name, or its font family.
        if (theme.snapshot.targets.some(({ config }) => own(designIn(config).uploads, upload.name)))
          await theme.publish(async () => undefined);
        else await theme.checkVariants();
        return upload;
      },
      answer: async (upload) => ({ ...upload }),
    });
  });

  app.delete('/api/uploads', forDesigners, (request, reply) =>
    act(parts, reply, {
      run: (editor) => deleteUpload(editor, validate(named, request.query).name),
      answer: async () => ({ uploads: await theme.uploads() }),
    }),
  );

  app.get('/api/export', forAdmins, async (_request, reply) => {
    const { exportOf, jsonPieces } = await theme.studio();
    const answer = await exportOf(theme);
    reply.type('application/json; charset=utf-8');
    return Readable.from(jsonPieces(answer, answer.transfer.uploads), { objectMode: false });
  });

  app.get('/api/patch', forAdmins, async (request, reply) => {
    const { patchOf } = await theme.studio();
    const language = languageOf(request);
    const { patch, notes, effects } = await patchOf(theme, { language, signal: signalOf(reply) });
    // In Base64, because a diff has the encodings of its files.
    return { patch: patch.toString('base64'), notes, effects };
  });

  app.get('/api/patch/redundant', forAdmins, async () => {
    const { redundantEntries } = await theme.studio();
    return { changes: await redundantEntries(theme) };
  });

  app.post('/api/import', forAdmins, async (request, reply) => {
    const { receiveExport, readExport, importWarnings } = await theme.studio();
    const file = await receiveExport(bodyOf(request, IMPORT_LIMIT, 'IMPORT_BY_COMMAND'));
    const read = await readExport(await access.editorOf(request), file);
    return save(parts, reply, (editor) => editor.apply(read.intent), {
      review: (forecast, isStored) => importWarnings(read, forecast, isStored),
    });
  });
}

/** The request's body. One of more than `limit` bytes is refused, with the advice `cure`. */
async function* bodyOf(request: FastifyRequest, limit: number, cure: Code): AsyncGenerator<Buffer> {
  const advice = message(cure, {}, languageOf(request));
  let length = 0;
  for await (const chunk of (request.body as Readable | undefined)?.iterator({ destroyOnReturn: false }) ?? []) {
    length += chunk.length;
    if (length > limit) throw new ThemeScssError('FILE_TOO_LARGE', { megabytes: limit / 2 ** 20, advice });
    yield Buffer.isBuffer(chunk) ? chunk : Buffer.from(chunk);
  }
}
