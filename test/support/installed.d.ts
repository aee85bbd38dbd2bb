// For the benchmarks, which are type-checked and start the same programs as the tests.
export function programPath(name: 'Chromium' | 'Firefox' | 'PostgreSQL' | 'nginx' | 'curl'): string;
