const cleanUps: (() => unknown)[] = [];

/**
 * Like `afterAll`, for a helper's top level. Test files share their modules, so a helper is loaded
 * only once, and its own `afterAll` would serve only the first file.
 */
export const afterEachFile = (cleanUp: () => unknown) => void cleanUps.unshift(cleanUp);

export async function cleanUpFile() {
  for (const cleanUp of cleanUps) await cleanUp();
}
