/** A `Map` or a `WeakMap`. */
interface Memory<Key, Value> {
  has(key: Key): boolean;
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** The value of `key` in `memory`. If it has none yet, `compute` makes it. */
export function remember<Key, Value>(memory: Memory<Key, Value>, key: Key, compute: () => NoInfer<Value>): Value {
  if (memory.has(key)) return memory.get(key) as Value;
  const value = compute();
  memory.set(key, value);
  return value;
}
