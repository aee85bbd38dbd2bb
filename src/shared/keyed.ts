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
