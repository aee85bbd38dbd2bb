// Supervises the Sass processes. Sass itself is loaded when the first one starts.

export { isRunaway } from './engine.ts';
export { loadSass } from './library.ts';
export { POOL_SIZE, Pool } from './pool.ts';
