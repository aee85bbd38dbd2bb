// Objects whose keys are chosen by users.

/** The value of `key`, also where a user has chosen a key such as `constructor`. */
export function own<Value>(values: Readonly<Record<string, Value>> | undefined, key: string): Value | undefined {
  return values && Object.hasOwn(values, key) ? values[key] : undefined;
}

/** `values` with `key` set, or without it if `value` is null. */
export function withKey<Value>(
  values: Readonly<Record<string, Value>>,
  key: string,
  value: Value | null,
): Record<string, Value> {
  const { [key]: _, ...others } = values;
  return value === null ? others : { ...values, [key]: value };
}

/** `values` with each value replaced by what `change` makes of it. */
export function mapValues<Value, Changed>(
  values: Readonly<Record<string, Value>>,
  change: (value: Value, key: string) => Changed,
): Record<string, Changed> {
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, change(value, key)]));
}

/** The part of `values` that passes `test`. */
export function filterValues<Value>(
  values: Readonly<Record<string, Value>>,
  test: (value: Value, key: string) => unknown,
): Record<string, Value> {
  return Object.fromEntries(Object.entries(values).filter(([key, value]) => test(value, key)));
}
