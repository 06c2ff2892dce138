const FIRST_PAUSE_MS = 500;
/** The pause grows with the upload's age, so that an upload of hours leaves a short log. */
const PAUSE_SHARE = 0.02;

/** Calls `report` now and then until `upload` settles. Progress is a courtesy, so its failures pass. */
export async function reportProgress(
  upload: Promise<unknown>,
  report: () => Promise<void>,
): Promise<void> {
  const startedAt = Date.now();
  while (!(await settlesWithin(upload, FIRST_PAUSE_MS + (Date.now() - startedAt) * PAUSE_SHARE))) {
    await report().catch(() => undefined);
  }
}

export function settlesWithin(work: Promise<unknown>, ms: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, false);
    const settled = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    work.then(settled, settled);
  });
}
