const cleanUps: (() => unknown)[] = [];

/** Like `afterAll`, but a test or a hook may call it too. The last one given runs first. */
export function afterFile(cleanUp: () => unknown): void {
  cleanUps.push(cleanUp);
}

/** The runner calls this when a file's tests and hooks are through. */
export async function endFile(): Promise<void> {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
}
