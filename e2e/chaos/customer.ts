import { setTimeout as sleep } from 'node:timers/promises';
import { formOf, signed } from '../support/client.ts';
import { createUpload, patch, tus } from '../support/tus.ts';
import { listen } from '../support/updates.ts';
import { PATIENCE_MS } from './deployment.ts';

const RETRY_PAUSE_MS = 250;
const LAST_UPDATES = ['assembly_finished', 'assembly_error'];

/** An answer that no fault excuses. */
class Refusal extends Error {}

async function expecting(request, ...statuses) {
  const response = await request;
  if (statuses.includes(response.status)) return response;
  const message = `${response.url} answered ${response.status}: ${await response.text()}`;
  throw response.status >= 500 ? new Error(message) : new Refusal(message);
}

/** A client behind a load balancer. It repeats only what the official clients would. */
export class Customer {
  turn = 0;
  repeats = 0;

  constructor(apiUrls) {
    this.apiUrls = apiUrls;
  }

  /** `request` gets a function that points a URL or a path at the replica whose turn it is. */
  async persist(request) {
    const giveUpAt = Date.now() + PATIENCE_MS;
    for (let turn = this.turn++; ; turn++) {
      const origin = this.apiUrls[turn % this.apiUrls.length];
      try {
        return await request((url) => url.replace(/^(http:\/\/[^/]+)?/, origin));
      } catch (error) {
        if (error instanceof Refusal || Date.now() > giveUpAt) throw error;
        this.repeats += 1;
        await sleep(RETRY_PAUSE_MS);
      }
    }
  }

  /** Resolves to the status that accepts it. */
  create(params, files = [], fields = {}) {
    const { params: text, signature } = signed(params);
    return this.persist(async (at) => {
      const body = formOf(text, files, { ...fields, signature });
      return (await expecting(fetch(at('/assemblies'), { method: 'POST', body }), 200)).json();
    });
  }

  async beginUpload({ tus_url, assembly_url }, { name, content }) {
    const creation = await this.persist((at) =>
      expecting(
        createUpload({ tus_url: at(tus_url), assembly_url }, content.length, { filename: name }),
        201,
      ),
    );
    return creation.headers.get('location');
  }

  /** Sends what the server lacks of these first bytes of an upload. */
  upload(url, bytes) {
    return this.persist(async (at) => {
      const head = await expecting(tus('HEAD', at(url)), 200);
      const offset = Number(head.headers.get('upload-offset'));
      if (offset === bytes.length) return;
      const { status } = await expecting(
        patch(at(url), offset, bytes.subarray(offset)),
        204,
        409,
        423,
      );
      if (status !== 204)
        throw new Error('Another request has moved the offset, or taken the lock.');
    });
  }

  /** Resolves to the names of its updates, as a listener that reconnects gets them. */
  async follow({ update_stream_url: url }) {
    const seen = [];
    await this.persist(async (at) => {
      const { updates, done, leave } = await listen(at(url), seen.at(-1)?.id);
      const giveUp = setTimeout(leave, PATIENCE_MS);
      await done;
      clearTimeout(giveUp);
      seen.push(...updates);
      if (!LAST_UPDATES.includes(seen.at(-1)?.name)) throw new Error('The assembly did not end.');
    });
    return seen.map(({ name }) => name);
  }

  /** As each replica tells it. */
  statuses(id) {
    const ask = async (origin) =>
      (await expecting(fetch(`${origin}/assemblies/${id}`), 200)).json();
    return Promise.all(this.apiUrls.map((origin) => this.persist(() => ask(origin))));
  }

  download({ url }) {
    return this.persist(async (at) =>
      Buffer.from(await (await expecting(fetch(at(url)), 200)).arrayBuffer()),
    );
  }
}
