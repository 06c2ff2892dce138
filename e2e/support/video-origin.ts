import { randomId } from '@millrace/assembly';
import { serveOrigin } from '@millrace/testing';

/** An origin whose files have names that no cache has seen, and that can misbehave within one. */
export async function startVideoOrigin() {
  const origin = await serveOrigin();
  const faults = new Map();
  origin.meddle = (request, response) => {
    const start = Number(/\d+/.exec(request.headers.range ?? '0')[0]);
    return faults.get(request.url.slice(1))?.(start, response);
  };

  function add(content) {
    const name = `${randomId()}.mp4`;
    origin.files[name] = content;
    let release;
    const mended = new Promise((resolve) => (release = resolve));
    const from = (share, fault) =>
      faults.set(name, (start, response) => start >= content.length * share && fault(response));
    const file = {
      name,
      url: `${origin.url}/${name}`,
      drops: 0,
      holdFrom: (share) => from(share, () => mended),
      dropFrom: (share, times) =>
        from(share, (response) => {
          if (++file.drops === times) file.mend();
          response.destroy();
        }),
      mend: () => {
        faults.delete(name);
        release();
      },
    };
    return file;
  }

  const importer = { robot: '/http/import', url: `${origin.url}/\${fields.input}` };
  return Object.assign(origin, { add, importer });
}
