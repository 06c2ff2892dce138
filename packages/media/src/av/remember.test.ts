import { randomUUID } from 'node:crypto';
import { serveHttp } from '@millrace/testing';
import { AUDIO, ffmpeg, LIMITS, mediaFile, NEVER } from '../../test/fixtures.ts';
import { probe } from './probe.ts';

const content = ffmpeg(`${AUDIO} -t 0.1`, 'wav');
let requests, answer, url;

beforeAll(async () => {
  url = await serveHttp((_, response) => {
    requests += 1;
    answer(response);
  });
});
beforeEach(() => {
  requests = 0;
  answer = (response) => response.end(content);
});

function probeOf(identity: string, signal = NEVER) {
  const file = { ...mediaFile('a.wav', content), identity, stub: { url: async () => url } };
  return probe({ file, limits: LIMITS, signal });
}

/** Resolves to the next request's response, which is left open. Later ones are answered. */
function holdNext() {
  const usual = answer;
  return new Promise((resolve) => {
    answer = (response) => {
      answer = usual;
      resolve(response);
    };
  });
}

it('reads a stub once, however many ask and when, and again when it has changed', async () => {
  const identity = randomUUID();
  const found = [
    ...(await Promise.all([probeOf(identity), probeOf(identity)])),
    await probeOf(identity),
  ];
  expect([requests, ...found.map(({ audio }) => audio[0].sample_rate)]).toEqual([
    1, 48_000, 48_000, 48_000,
  ]);
  await probeOf(randomUUID());
  expect(requests).toBe(2);
});

it.each([0, 1])('serves the other caller when caller %d is aborted', async (leaver) => {
  const [identity, held, leaving] = [randomUUID(), holdNext(), new AbortController()];
  const calls = [0, 1].map((caller) =>
    probeOf(identity, caller === leaver ? leaving.signal : NEVER),
  );
  const response = await held;
  leaving.abort(new Error('cancelled'));
  await expect(calls[leaver]).rejects.toThrow('cancelled');
  response.end(content);
  expect((await calls[1 - leaver]).audio).toHaveLength(1);
});

it('keeps no failure', async () => {
  const [identity, held] = [randomUUID(), holdNext()];
  const failing = probeOf(identity);
  (await held).writeHead(404).end();
  await expect(failing).rejects.toThrow(/can't be read/);
  expect((await probeOf(identity)).audio).toHaveLength(1);
});
