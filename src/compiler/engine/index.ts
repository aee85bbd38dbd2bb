// Supervises the Sass processes. Sass itself is loaded when the first one starts.

export { isRunaway, loadSass } from './engine.ts';
export { POOL_SIZE, Pool } from './pool.ts';
