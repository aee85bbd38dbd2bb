import readline from 'node:readline';
import { Readable } from 'node:stream';
import { ADMIN } from './site.ts';

/** Opens the event stream as an admin. `pulses` fills until `ended`. */
export async function openStream(origin, headers = ADMIN) {
  const response = await fetch(`${origin}/admin/scss/api/events`, { headers });
  const pulses = [];
  const ended = (async () => {
    for await (const line of readline.createInterface({ input: Readable.fromWeb(response.body) })) {
      if (line.startsWith('data: ')) pulses.push(JSON.parse(line.slice(6)));
    }
  })();
  return { pulses, ended };
}
