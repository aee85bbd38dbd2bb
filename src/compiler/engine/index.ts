// Supervises the Sass processes. Sass itself is loaded when the first one starts.

export { loadSass, preloadSass } from './engine.ts';
export { POOL_SIZE, Pool } from './pool.ts';
