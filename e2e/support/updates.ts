/** Collects server-sent events. `done` resolves when the server ends the stream. */
export async function listen(url, lastEventId = undefined) {
  const leaving = new AbortController();
  const response = await fetch(url, {
    headers: lastEventId ? { 'Last-Event-ID': lastEventId } : {},
    signal: leaving.signal,
  });
  const updates = [];
  async function read() {
    let rest = '';
    for await (const chunk of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
      const blocks = (rest + chunk).split('\n\n');
      rest = blocks.pop();
      for (const block of blocks) {
        const { id, event, data } = Object.fromEntries(
          block.split('\n').map((line) => line.split(/: (.*)/s)),
        );
        if (data) updates.push({ id, name: event ?? data, data: event && JSON.parse(data) });
      }
    }
    return updates;
  }
  return { response, updates, done: read().catch(() => updates), leave: () => leaving.abort() };
}

export const withoutProgress = (updates) =>
  updates.map(({ name }) => name).filter((name) => !name.endsWith('progress'));
