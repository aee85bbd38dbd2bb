// Runs before each test file. The file gets its own instances of our modules, with their state and their hooks, while
// the libraries stay loaded.
import { vi } from 'vitest';

vi.resetModules();
// Each instance of `src/files/scratch.ts` listens for the exit, which Node would take for a leak.
process.setMaxListeners(0);
