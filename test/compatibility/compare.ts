/** Instruction sets round differently. */
export const TOLERANCE = 1e-5;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/**
 * Where `actual` drops or changes something that was recorded. Objects may gain fields. Arrays keep
 * their length and order. The tolerance is absolute, so that no id, count or time can hide in it.
 */
export function differences(
  recorded: unknown,
  actual: unknown,
  tolerance = TOLERANCE,
  path = '$',
): string[] {
  if (Array.isArray(recorded) && Array.isArray(actual)) {
    if (recorded.length !== actual.length) {
      return [`${path}: had ${recorded.length} items, and has ${actual.length}`];
    }
    return recorded.flatMap((item, i) => differences(item, actual[i], tolerance, `${path}[${i}]`));
  }
  if (isRecord(recorded) && isRecord(actual)) {
    return Object.entries(recorded).flatMap(([key, value]) =>
      Object.hasOwn(actual, key)
        ? differences(value, actual[key], tolerance, `${path}.${key}`)
        : [`${path}.${key}: is gone`],
    );
  }
  const same =
    typeof recorded === 'number' && typeof actual === 'number'
      ? Math.abs(recorded - actual) <= tolerance
      : recorded === actual;
  return same ? [] : [`${path}: was ${JSON.stringify(recorded)}, and is ${JSON.stringify(actual)}`];
}

/** A list that may grow, in the form in which `differences` lets it. */
export const setOf = (names: readonly string[]) =>
  Object.fromEntries(names.map((name) => [name, true]));
