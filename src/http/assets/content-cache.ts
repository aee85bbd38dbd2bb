import { LRUCache } from 'lru-cache';
import { Disk } from '../../files/disk.ts';
import { Content } from './content.ts';

const KEPT_BYTES = 64 * 1024 * 1024;

/** Recently served files, by hash. The least recently used are evicted first. */
export class ContentCache extends LRUCache<string, Content> {
  constructor() {
    super({ maxSize: KEPT_BYTES, sizeCalculation: ({ bytes }) => bytes.length + 1 });
  }

  remember(bytes: Buffer, hash: string): Content {
    const content = new Content(bytes, hash);
    this.set(hash, content);
    return content;
  }

  /** The content of `file`, which is read only if it has changed. Null if it cannot be read. */
  async ofFile(file: string, disk = new Disk()): Promise<Content | null> {
    const known = this.get(disk.knownHash(file) ?? '');
    if (known) return known;
    const read = await disk.readInBackground(file).catch(() => null);
    return read && this.remember(read.bytes, read.hash);
  }
}
