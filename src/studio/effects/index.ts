// What a change would do for visitors. Load it with `import()`, like the rest of the studio.
export { effectsOf } from './effects.ts';
export { Forecast } from './forecast.ts';
export { surprisesOf } from './surprises.ts';
export { lookWarnings, siteWarningsAfter } from './warnings.ts';
