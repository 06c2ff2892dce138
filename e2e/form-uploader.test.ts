import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import {
  CREDENTIALS,
  eventually,
  freePort,
  REPOSITORY,
  serveHttp,
  startServer,
  tempDir,
} from '@millrace/testing';
import sharp from 'sharp';
import { launchBrowser, outsideRequestsOf } from './support/browser.ts';
import { Client, download, example, sign } from './support/client.ts';
import { relay } from './support/relay.ts';

const LIBRARIES = {
  'jQuery 1.9': 'jquery1/jquery.min.js',
  'jQuery 3': 'jquery/dist/jquery.min.js',
};
const JQUERIES = Object.keys(LIBRARIES);
const CORE = 'no library';
const CALLBACKS = [
  'Start',
  'FileSelect',
  'Progress',
  'Upload',
  'Result',
  'Cancel',
  'Error',
  'Success',
];
const MARKUP = '<img src=x onerror="alert(1)"><b>&amp;';
const BIG = {
  name: 'big.bin',
  mimeType: 'application/octet-stream',
  buffer: randomBytes(2_000_000),
};

const auth = { key: CREDENTIALS.key };
const params = { auth, steps: { hashed: { robot: '/file/hash', use: ':original' } } };
const text = (name, content = `This is ${name}.`) => ({
  name,
  mimeType: 'text/plain',
  buffer: Buffer.from(content),
});
const escaped = (value) => value.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
const hidden = (name, value) => `<input type="hidden" name="${name}" value="${escaped(value)}">`;

/** Stands between the browser and the server. It handles a request itself by returning true. */
let meddle;
/** Requests to the server as `METHOD /path`, and the forms that the site's back end has got. */
let requests, posts;
let server, port, client, site, gatedUrl, gate, browser, page, html, outside, pageErrors;

beforeAll(async () => {
  port = await freePort();
  const proxy = await serveHttp(async (request, response) => {
    requests.push(`${request.method} ${request.url}`);
    if ((await meddle(request, response)) !== true) relay(request, response, port);
  });
  const variables = { MILLRACE_PORT: port, MILLRACE_PUBLIC_URL: proxy };
  const services = ['api', 'planner', 'transfer', 'filter', 'preview', '--dev'];
  [server, browser] = await Promise.all([
    startServer(tempDir(), variables, services),
    launchBrowser(),
  ]);
  client = new Client(`http://127.0.0.1:${port}`);
  site = await serveHttp(serveSite);
  gatedUrl = await serveHttp(async (request, response) => response.end(await gate.opened));
  page = await browser.newPage();
  outside = outsideRequestsOf(page);
  page.on('pageerror', (error) => pageErrors.push(error.message));
});
beforeEach(() => {
  [meddle, gate, requests, posts, pageErrors] = [() => {}, newGate(), [], [], []];
});
afterEach(() => {
  gate.open();
  expect([outside, pageErrors]).toEqual([[], []]);
});
afterAll(async () => {
  await browser?.close();
  await server?.program.stop();
});

function newGate() {
  let open;
  const opened = new Promise((resolve) => (open = () => resolve('The gate is open.')));
  return { open, opened };
}

async function serveSite(request, response) {
  if (request.url.startsWith('/lib/'))
    return response.end(readFileSync(join(REPOSITORY, 'node_modules', request.url.slice(5))));
  if (request.method === 'POST') {
    const { headers } = request;
    posts.push(await new Response(Readable.toWeb(request), { headers }).formData());
  }
  response.setHeader('Content-Type', 'text/html; charset=utf-8');
  response.end(request.url === '/' ? html : 'Thank you');
}

const scriptsOf = (library, name = 'jquery.transloadit2-latest.js') => `
  <script src="/lib/${LIBRARIES[library]}"></script>
  <script src="${server.url}/js/${name}"></script>`;

/** Opens a form with an uploader, whose callbacks are noted in the page's `calls`. */
async function open(library, options, { controls = '', action = '/uploads', head = '' } = {}) {
  html = `<!doctype html>${head}
    <form action="${action}" enctype="multipart/form-data" method="POST">
      <input type="file" name="first" multiple> ${controls} <button name="go" value="now">Send</button>
    </form>
    ${library === CORE ? '' : scriptsOf(library)}`;
  await page.goto(site);
  await page.evaluate(
    async ([options, callbacks, moduleUrl]) => {
      const { document, $ } = globalThis;
      const calls = (globalThis.calls = []);
      for (const name of callbacks) options[`on${name}`] = (...args) => calls.push([name, ...args]);
      globalThis.uploader = $
        ? $('form').transloadit(options).data('transloadit.uploader')
        : (await globalThis.eval(`import('${moduleUrl}')`)).attachUploader(
            document.forms[0],
            options,
          );
    },
    [{ params, ...options }, CALLBACKS, `${server.url}/js/uploader.js`],
  );
}

const choose = (files, name = 'first') => page.setInputFiles(`[name="${name}"]`, files);
const send = () => page.getByText('Send').click();
const dialog = () => page.getByRole('dialog');
const callsOf = (name) =>
  page.evaluate(`calls.filter(([n]) => n === '${name}').map((c) => c.slice(1))`);
const callNames = () => page.evaluate('calls.map(([name]) => name)');
const creations = () => requests.filter((line) => line.startsWith('POST /assemblies'));
const filesIn = (form) => [...form.values()].filter((value) => value.name).map(({ name }) => name);

/** The arguments of a callback's last call, once it has had so many. */
function called(name, times = 1) {
  return eventually(async () => {
    const calls = await callsOf(name);
    expect(calls).toHaveLength(times);
    return calls.at(-1);
  });
}

/** The one form that the back end has got, and the status in it. */
async function posted() {
  await page.getByText('Thank you').waitFor();
  expect(posts).toHaveLength(1);
  return { form: posts[0], status: JSON.parse(posts[0].get('transloadit')) };
}

async function upload(files = [text('a.txt')]) {
  await choose(files);
  await send();
}

/** Instructions that can't end before `gate` opens. */
const gatedParams = () => ({
  auth,
  steps: { ...params.steps, late: { robot: '/http/import', url: gatedUrl } },
});
const holdUploads = () => (meddle = ({ method }) => method === 'PATCH' && gate.opened);

describe.each(JQUERIES)('on %s', (library) => {
  it("the guide's minimal integration posts a resized image, and not the file", async () => {
    html = `
      <form id="upload-form" action="/uploads" enctype="multipart/form-data" method="POST">
        <input type="file" name="my_file" />
        <input type="submit" value="Upload">
      </form>
      ${scriptsOf(library, 'jquery.transloadit2-v2-latest.js').replace('http:', '')}
      <script type="text/javascript">
        $(function() {
          $('#upload-form').transloadit({
            wait: true,
            params: {
              auth: { key: "${auth.key}" },
              steps: { resize_to_75: { robot: "/image/resize", use: ":original", width: 75, height: 75 } }
            }
          });
        });
      </script>`;
    await page.goto(site);
    // jQuery runs its ready handlers in the order given.
    await page.evaluate('new Promise((ready) => $(() => ready()))');
    await choose(example('media/landscape.jpg'), 'my_file');
    await page.getByText('Upload').click();
    const { form, status } = await posted();
    expect([...form.keys()]).toEqual(['transloadit']);
    expect(status).toMatchObject({
      ok: 'ASSEMBLY_COMPLETED',
      uploads: [{ name: 'landscape.jpg', field: 'my_file' }],
    });
    expect((await sharp(await download(status.results.resize_to_75[0])).metadata()).width).toBe(75);
  });

  it('a call with no options reads params and signature from hidden fields', async () => {
    const signed = JSON.stringify(
      { ...params, auth: { ...auth, expires: '2099-01-01T00:00:00Z' } },
      null,
      1,
    );
    const run = async (signature) => {
      html = `<form action="/uploads" method="POST"><input type="file" name="first"><button>Send</button>
        ${hidden('params', signed)} ${hidden('signature', signature)}</form>
        ${scriptsOf(library)}<script>$('form').transloadit()</script>`;
      await page.goto(site);
      await upload();
    };
    await run(sign(signed, 'another secret'));
    await dialog().getByText('INVALID_SIGNATURE').waitFor();
    await run(sign(signed));
    expect((await posted()).status.uploads).toMatchObject([{ name: 'a.txt' }]);
  });

  it("exclude and fields take jQuery's own selectors, and onFileSelect gets a jQuery object", async () => {
    const controls = `<input type="file" name="cv"> <input name="title" value="Trip"> <textarea name="note">No</textarea>`;
    await open(library, { exclude: ':last', fields: ':text' }, { controls });
    await choose([text('cv.txt')], 'cv');
    await choose([text('a.txt'), text('b.txt')]);
    expect(
      await page.evaluate(`calls.map(([call, name, $input]) => [call, name, $input.attr('name')])`),
    ).toEqual([
      ['FileSelect', 'a.txt', 'first'],
      ['FileSelect', 'b.txt', 'first'],
    ]);
    await send();
    const { form, status } = await posted();
    expect([status.uploads.map(({ name }) => name), status.fields]).toEqual([
      ['a.txt', 'b.txt'],
      { title: 'Trip' },
    ]);
    expect(filesIn(form)).toEqual(['cv.txt']);
  });

  it('a submit that jQuery triggers uploads, and handlers above the form hear only the last', async () => {
    await open(library, {}, { controls: '<input name="elements">' });
    await choose([text('a.txt')]);
    await page.evaluate(`
      $(document).on('submit', (event) => {
        event.preventDefault();
        calls.push(['Heard', $('[name=transloadit]').length]);
      });
      void $('form').submit()`);
    await called('Success');
    expect(await callsOf('Heard')).toEqual([[1]]);
  });

  it('start and stop work on the uploader and through the plugin', async () => {
    await open(library, { params: gatedParams(), wait: true });
    await choose([text('a.txt')]);
    const ways = [
      ['uploader.start(); uploader.start()', 'uploader.stop()'],
      [`void $('form').transloadit('start')`, `void $('form').transloadit('stop')`],
    ];
    for (const [index, [start, stop]] of ways.entries()) {
      await page.evaluate(start);
      const [{ assembly_id }] = await called('Start', index + 1);
      await page.evaluate(stop);
      expect((await client.ended(assembly_id)).ok).toBe('ASSEMBLY_CANCELED');
      expect([await dialog().count(), (await callsOf('Cancel')).length]).toEqual([0, index + 1]);
    }
    expect([creations().length, posts, await callsOf('Error')]).toEqual([2, [], []]);
  });

  it.each([`unbind('submit.transloadit')`, `transloadit('destroy')`])(
    'after %s the form is an ordinary one',
    async (call) => {
      await open(library, { triggerUploadOnFileSelection: true });
      await page.evaluate(`void $('form').${call}`);
      await choose([text('a.txt')]);
      expect(await callNames()).toEqual([]);
      await send();
      const { form, status } = await posted();
      expect([filesIn(form), status, creations()]).toEqual([['a.txt'], null, []]);
    },
  );

  it('with autoSubmit off, the page can unbind and send the form itself', async () => {
    await open(library, { autoSubmit: false });
    await upload();
    const [assembly] = await called('Success');
    expect(posts).toEqual([]);
    await page.evaluate(`void $('form').unbind('submit.transloadit').submit()`);
    const { form, status } = await posted();
    expect([filesIn(form), status]).toEqual([[], assembly]);
  });

  it('a second call replaces the first, options changes some, and a wrong call throws', async () => {
    await open(library, { fields: { call: 'first' } });
    await page.evaluate(
      `void $('form').transloadit({ params: ${JSON.stringify(params)} }).transloadit('options', { fields: { call: 'third' } })`,
    );
    await expect(page.evaluate(`$('form').transloadit('nope')`)).rejects.toThrow(
      "no method 'nope'",
    );
    await expect(page.evaluate(`$('body').transloadit('start')`)).rejects.toThrow('before');
    await upload();
    expect([(await posted()).status.fields, creations().length]).toEqual([{ call: 'third' }, 1]);
  });
});

describe.each([...JQUERIES, CORE])('with %s', (library) => {
  it('the callbacks tell of each file and result once, as they come', async () => {
    const controls = '<input type="file" name="second"> <input type="file" name="unused">';
    await open(
      library,
      { params: gatedParams(), wait: true, autoSubmit: false, modal: false },
      { controls },
    );
    await choose([text('empty.txt', '')], 'second');
    await upload([BIG, text('a.txt', '12345')]);
    await called('Result', 3);
    expect([await dialog().count(), await callsOf('Success')]).toEqual([0, []]);
    gate.open();
    const [status] = await called('Success');

    const names = (await callNames()).filter((name) => name !== 'FileSelect');
    expect([names[0], names.at(-1), status.ok]).toEqual(['Start', 'Success', 'ASSEMBLY_COMPLETED']);
    expect(await callsOf('Start')).toMatchObject([
      [{ ok: 'ASSEMBLY_UPLOADING', assembly_id: status.assembly_id }],
    ]);
    const progress = await callsOf('Progress');
    expect([progress[0], progress.at(-1)]).toEqual([
      [0, 2_000_005],
      [2_000_005, 2_000_005],
    ]);
    const uploads = (await callsOf('Upload')).flat();
    expect(uploads.map(({ field, name }) => `${field} ${name}`)).toEqual([
      'first big.bin',
      'first a.txt',
      'second empty.txt',
    ]);
    const results = (await callsOf('Result')).map(
      ([step, { original_id }]) => `${step} ${original_id}`,
    );
    expect(results.sort()).toEqual([
      ...uploads.map(({ id }) => `hashed ${id}`).sort(),
      `late ${status.results.late[0].id}`,
    ]);
    expect(JSON.parse(await page.inputValue('[name=transloadit]'))).toEqual(status);
  });

  it('triggerUploadOnFileSelection uploads at once, and a submit meanwhile waits for it', async () => {
    const options = {
      triggerUploadOnFileSelection: true,
      autoSubmit: false,
      modal: false,
      fields: true,
    };
    await open(library, options, { controls: '<input name="title">' });
    await choose([text('a.txt')]);
    await called('Success');
    holdUploads();
    await choose([text('b.txt')]);
    await called('Start', 2);
    expect(await page.locator('[name=transloadit]').count()).toBe(0);
    await page.fill('[name=title]', 'Typed meanwhile');
    await send();
    gate.open();
    const { form, status } = await posted();
    expect([status.uploads[0].name, form.get('title'), form.get('go'), creations().length]).toEqual(
      ['b.txt', 'Typed meanwhile', 'now', 2],
    );
  });

  it("a submit that the page's own check has prevented uploads nothing", async () => {
    const head = `<script>addEventListener('submit', (event) => window.isValid || event.preventDefault(), true)</script>`;
    await open(library, {}, { head });
    await upload();
    expect(await dialog().count()).toBe(0);
    await page.evaluate('window.isValid = true');
    await send();
    expect([(await posted()).status.uploads.length, creations().length]).toEqual([1, 1]);
  });
});

describe('options', () => {
  it('without wait, the form goes once the files are listed, while the steps run on', async () => {
    await open(CORE, { params: gatedParams(), autoSubmit: false });
    await upload();
    await called('Success');
    expect([(await callsOf('Upload')).length, await callsOf('Result')]).toEqual([1, []]);
    await send();
    const { status } = await posted();
    expect(status).toMatchObject({ ok: 'ASSEMBLY_EXECUTING', uploads: [{ name: 'a.txt' }] });
    gate.open();
    expect([(await client.ended(status.assembly_id)).ok, creations().length]).toEqual([
      'ASSEMBLY_COMPLETED',
      1,
    ]);
  });

  it('a submit after a change of fields uploads again, and a reset takes the result away', async () => {
    await open(CORE, { autoSubmit: false, fields: true }, { controls: '<input name="title">' });
    await upload();
    await called('Success');
    await page.fill('[name=title]', 'Changed');
    await send();
    const [status] = await called('Success', 2);
    expect([status.fields, JSON.parse(await page.inputValue('[name=transloadit]'))]).toEqual([
      { title: 'Changed' },
      status,
    ]);
    await page.evaluate('document.forms[0].reset()');
    expect(await page.locator('[name=transloadit]').count()).toBe(0);
  });

  const ALL = { title: MARKUP, note: 'a\nb', tag: ['x', 'z'], size: 'm', days: ['1', '3'] };
  it.each([
    [undefined, {}],
    [false, {}],
    [true, ALL],
    ['*', ALL],
    ['input[name=title], [value=z]', { title: MARKUP, tag: 'z' }],
    [
      { name: 'A', age: 26, list: [1, 'b'], deep: { a: 1 }, none: null, params: 'x' },
      { name: 'A', age: '26', list: ['1', 'b'], deep: '{"a":1}' },
    ],
  ])('fields: %j', async (fields, expected) => {
    const controls = `${hidden('title', MARKUP)} <textarea name="note">a\nb</textarea>
      <input type="checkbox" name="tag" value="x" checked><input type="checkbox" name="tag" value="y"><input type="checkbox" name="tag" value="z" checked>
      <input type="radio" name="size" value="s"><input type="radio" name="size" value="m" checked>
      <select name="days" multiple><option selected>1<option>2<option selected>3</select>
      <fieldset disabled><input name="off" value="1"></fieldset> <input value="nameless"> <input type="submit" name="submit" value="Other">`;
    await open(CORE, { fields }, { controls });
    await send();
    const { form, status } = await posted();
    expect([status.fields, form.get('title')]).toEqual([expected, MARKUP]);
  });

  it('exclude leaves a file to the form, even under the name of one that is uploaded', async () => {
    await open(
      CORE,
      { exclude: '.own' },
      { controls: '<input type="file" name="first" class="own">' },
    );
    await page.setInputFiles('.own', [text('own.txt')]);
    await page.setInputFiles('[multiple]', [text('a.txt')]);
    await send();
    const { form, status } = await posted();
    expect([filesIn(form), status.uploads.map(({ name }) => name)]).toEqual([
      ['own.txt'],
      ['a.txt'],
    ]);
  });

  it.each([
    [undefined, 1],
    [false, 0],
  ])('processZeroFiles: %s makes %d assemblies of no files', async (processZeroFiles, count) => {
    await open(CORE, { processZeroFiles });
    await send();
    expect([(await posted()).form.has('transloadit'), creations().length]).toEqual([
      count === 1,
      count,
    ]);
  });

  it('signature goes with params, and sign is asked for both at each upload', async () => {
    const signed = { ...params, quiet: true, auth: { ...auth, expires: '2099-01-01T00:00:00Z' } };
    await open(CORE, {
      params: signed,
      signature: sign('other params'),
      autoSubmit: false,
      modal: false,
    });
    await upload();
    expect((await called('Error'))[0].error).toBe('INVALID_SIGNATURE');
    await page.evaluate(
      `uploader.options({ signature: '${sign(JSON.stringify(signed))}' }); uploader.start()`,
    );
    await called('Success');

    await page.evaluate(
      `uploader.options({ sign: () => Promise.reject(new Error('Log in first.')) }); uploader.start()`,
    );
    expect(await called('Error', 2)).toEqual([{ error: 'CLIENT_ERROR', message: 'Log in first.' }]);
    const fresh = JSON.stringify({ ...signed, fields: { from: 'sign' } });
    await page.evaluate(
      `uploader.options({ sign: async () => (${JSON.stringify({ params: fresh, signature: sign(fresh) })}) }); uploader.start()`,
    );
    expect((await called('Success', 2))[0].fields).toEqual({ from: 'sign' });
  });

  it('a sign that is a failed request of jQuery gets a readable message', async () => {
    await open('jQuery 1.9', {});
    await page.evaluate(`void uploader.options({ sign: () => $.getJSON('/no-json') })`);
    await upload();
    expect((await called('Error'))[0].message).toBe('The upload could not be started.');
  });

  it('service names another server than that of the script', async () => {
    await open('jQuery 3', { service: `${client.url}/` });
    await upload();
    expect([(await posted()).status.uploads.length, creations()]).toEqual([1, []]);
  });

  it('a form whose action is the API goes to redirect_url, or else to its status', async () => {
    const action = `${server.url}/assemblies`;
    await open(CORE, { params: { ...params, redirect_url: `${site}/done?a=1` } }, { action });
    await upload();
    await page.waitForURL(/\/done\?a=1&assembly_id=\w{32}&assembly_url=http/);
    await open(CORE, {}, { action });
    await upload();
    await page.waitForURL(/\/assemblies\/\w{32}$/);
    expect(creations()).toHaveLength(2);
  });

  it("a callback that throws is reported, and doesn't end the upload", async () => {
    await open(CORE, {});
    await page.evaluate(`void uploader.options({ onStart() { throw new Error('A slip') } })`);
    await upload();
    await posted();
    expect(pageErrors.splice(0)).toHaveLength(1);
  });
});

describe('the modal', () => {
  it('shows progress and speed, with the name as text, until Cancel ends the upload', async () => {
    await open('jQuery 3', {});
    const network = await page.context().newCDPSession(page);
    await network.send('Network.enable');
    await network.send('Network.emulateNetworkConditions', {
      offline: false,
      latency: 0,
      downloadThroughput: -1,
      uploadThroughput: 40_000,
    });
    holdUploads();
    await upload([{ ...BIG, name: MARKUP }]);
    await dialog()
      .getByText(/^[\d.]+ kB\/s · \d+ (s|min) left$/)
      .waitFor();
    await eventually(async () => {
      const percent = await page
        .getByRole('progressbar', { name: 'Uploading' })
        .getAttribute('aria-valuenow');
      expect(Number(percent)).toBeGreaterThan(0);
    });
    expect(await dialog().innerText()).toContain(MARKUP);
    expect(await dialog().innerText()).toContain(' of 2.0 MB');

    await dialog().getByRole('button', { name: 'Cancel' }).click();
    await network.send('Network.emulateNetworkConditions', {
      offline: false,
      latency: 0,
      downloadThroughput: -1,
      uploadThroughput: -1,
    });
    await network.detach();
    const [{ assembly_id }] = await called('Start');
    expect((await client.ended(assembly_id)).ok).toBe('ASSEMBLY_CANCELED');
    expect([await callsOf('Cancel'), await dialog().count(), posts]).toEqual([[[]], 0, []]);
  });

  it('takes the focus, and Escape cancels even before the assembly exists and gives it back', async () => {
    let id;
    meddle = ({ method, url }) => method === 'POST' && (id = url.split('/').at(-1)) && gate.opened;
    await open(CORE, {});
    await choose([text('a.txt')]);
    await page.getByText('Send').press('Enter');
    await page.getByRole('dialog', { name: 'Starting the upload' }).waitFor();
    await page.keyboard.press('Tab');
    expect(await page.evaluate('document.activeElement.shadowRoot.activeElement.textContent')).toBe(
      'Cancel',
    );
    await eventually(() => expect(id).toBeDefined());
    await page.keyboard.press('Escape');
    await called('Cancel');
    expect(await page.evaluate('document.activeElement.textContent')).toBe('Send');
    gate.open();
    expect([(await client.ended(id)).ok, await callsOf('Start')]).toEqual([
      'ASSEMBLY_CANCELED',
      [],
    ]);
  });

  it("withstands the page's styles and CSP, and takes those that are meant for it", async () => {
    const head = `<style>
      * { font-size: 40px !important; color: red !important; letter-spacing: 9px !important }
      dialog, div, h2, body > :not(form) { display: none !important }
      :root { --millrace-accent: rgb(0, 128, 0) }
      millrace-upload::part(dialog) { border-radius: 3px }
    </style><meta http-equiv="Content-Security-Policy" content="style-src 'none'">`;
    await open('jQuery 1.9', { params: gatedParams(), wait: true }, { head });
    await upload();
    await page.getByRole('dialog', { name: 'Processing' }).waitFor();
    const styleOf = (part) =>
      page.locator(`[part=${part}]`).evaluate((element) => {
        const { fontSize, color, letterSpacing, backgroundColor, borderRadius } =
          globalThis.getComputedStyle(element);
        return { fontSize, color, letterSpacing, backgroundColor, borderRadius };
      });
    expect(await styleOf('dialog')).toMatchObject({
      fontSize: '14px',
      color: 'rgb(0, 0, 0)',
      letterSpacing: 'normal',
      borderRadius: '3px',
    });
    expect((await styleOf('bar')).backgroundColor).toBe('rgb(0, 128, 0)');
  });

  const declining = {
    auth,
    steps: {
      gate: {
        robot: '/file/filter',
        declines: [['${file.size}', '>', 0]],
        error_on_decline: true,
        error_msg: MARKUP,
      },
    },
  };

  it('shows an error as text, and the form can be sent again', async () => {
    await open('jQuery 1.9', { params: declining, wait: true });
    await upload();
    const [failure] = await called('Error');
    expect(failure).toMatchObject({
      error: 'FILE_FILTER_DECLINED_FILE',
      assembly_id: expect.any(String),
    });
    expect(await page.getByRole('alert').innerText()).toContain(MARKUP);
    await page.getByRole('button', { name: 'Close' }).click();
    expect([await callsOf('Cancel'), await callsOf('Success'), posts]).toEqual([[], [], []]);
    await upload([text('empty.txt', '')]);
    expect((await posted()).status.ok).toBe('ASSEMBLY_COMPLETED');
  });

  it('with debug off, closes on an error and leaves it to onError', async () => {
    await open(CORE, { params: declining, wait: true, debug: false });
    await upload();
    expect([(await called('Error'))[0].message, await dialog().count()]).toEqual([MARKUP, 0]);
  });
});

describe('faults', () => {
  it.each([
    ['NO_PARAMS_FIELD', null],
    ['INVALID_PARAMS_FIELD', '{ not JSON'],
    ['GET_ACCOUNT_UNKNOWN_AUTH_KEY', { ...params, auth: { key: 'unknown' } }],
    ['MAX_SIZE_EXCEEDED', { ...params, auth: { ...auth, max_size: 3 } }],
  ])('onError gets %s', async (error, params) => {
    await open(CORE, { params });
    await upload();
    expect(await called('Error')).toMatchObject([{ error, message: expect.any(String) }]);
  });

  it('a cancel from elsewhere ends in onCancel', async () => {
    holdUploads();
    await open(CORE, {});
    await upload();
    await client.call('DELETE', `/assemblies/${(await called('Start'))[0].assembly_id}`);
    await called('Cancel');
    expect([await dialog().count(), await callsOf('Error')]).toEqual([0, []]);
  });

  it('a file that is gone from the disk is named, and its assembly cancelled', async () => {
    const path = join(tempDir(), 'gone.txt');
    writeFileSync(path, 'Here for now.');
    meddle = ({ method, url }) =>
      void (method === 'POST' && url.startsWith('/resumable') && rmSync(path, { force: true }));
    await open(CORE, {});
    await upload(path);
    expect(await called('Error')).toMatchObject([
      { error: 'FILE_UNREADABLE', message: expect.stringContaining('gone.txt') },
    ]);
    expect((await client.ended((await called('Start'))[0].assembly_id)).ok).toBe(
      'ASSEMBLY_CANCELED',
    );
  });

  /** Lets half of the first PATCH reach the server, and then calls `cut`. Lists each PATCH's offset. */
  function cutUploadInHalf(cut) {
    const offsets = [];
    meddle = (request, response) => {
      if (request.method !== 'PATCH' || offsets.push(Number(request.headers['upload-offset'])) > 1)
        return false;
      const upstream = relay(request, response, port);
      let passed = 0;
      request.on('data', async function count({ length }) {
        if ((passed += length) < BIG.buffer.length / 2) return;
        request.off('data', count).unpipe(upstream).pause();
        const [{ assembly_id }] = await called('Start');
        await eventually(async () =>
          expect((await client.status(assembly_id)).tus_uploads[0].offset).toBeGreaterThan(0),
        );
        cut(response);
      });
      return true;
    };
    return offsets;
  }

  async function expectResumed(offsets) {
    const { status } = await posted();
    expect([status.tus_uploads.length, offsets[0], offsets.at(-1) > 0]).toEqual([1, 0, true]);
    expect(BIG.buffer.equals(readFileSync(await download(status.uploads[0])))).toBe(true);
  }

  it('an upload resumes after a dropped connection, and a proxy that fails meanwhile', async () => {
    let isDown = false;
    const offsets = cutUploadInHalf((response) => {
      isDown = true;
      response.destroy();
    });
    const cutting = meddle;
    meddle = (request, response) => {
      if (!isDown) return cutting(request, response);
      if (request.method === 'OPTIONS') return false;
      return Boolean(response.writeHead(502, { 'Access-Control-Allow-Origin': '*' }).end());
    };
    await open('jQuery 3', {});
    await upload([BIG]);
    await page.getByRole('dialog', { name: 'Reconnecting' }).waitFor();
    await eventually(() => expect(requests.join()).toContain('HEAD'));
    isDown = false;
    await expectResumed(offsets);
  });

  it('a lost reply to the first request makes no second assembly', async () => {
    meddle = (request, response) =>
      request.method === 'POST' &&
      creations().length === 1 &&
      request.url.startsWith('/assemblies') &&
      Boolean(relay(request, response, port, () => response.destroy()));
    await open(CORE, {});
    await upload();
    const { status } = await posted();
    expect(creations()).toEqual(Array(2).fill(`POST /assemblies/${status.assembly_id}`));
  });

  describe('that take time', () => {
    let usualPage;
    beforeAll(async () => {
      usualPage = page;
      page = await browser.newPage();
      await page.clock.install();
    });
    afterAll(() => (page = usualPage));

    /** Moves the page's clock on, ten seconds at a time, until `check` passes. */
    const hurry = (check) =>
      eventually(async () => {
        await page.clock.fastForward(10_000);
        await check();
      });

    it('an upload resumes after its connection has gone silent', async () => {
      const offsets = cutUploadInHalf(gate.open);
      await open(CORE, {});
      await upload([BIG]);
      await gate.opened;
      await hurry(() => expect(requests.join()).toContain('HEAD'));
      await expectResumed(offsets);
    });

    it('the status is read where the stream of updates is blocked', async () => {
      meddle = ({ url }, response) =>
        url.startsWith('/updates') && Boolean(response.writeHead(403).end());
      await open(CORE, { wait: true, autoSubmit: false });
      await upload();
      const [{ assembly_id }] = await called('Start');
      await client.ended(assembly_id);
      await page.clock.fastForward(5000);
      await called('Success');
      expect((await callNames()).filter((name) => /Upload|Result/.test(name))).toEqual([
        'Upload',
        'Result',
      ]);
    });

    it('an unreachable server is an error, but a device that is offline waits', async () => {
      await open(CORE, {});
      meddle = (request, response) => Boolean(response.destroy());
      await upload();
      await hurry(async () =>
        expect(await callsOf('Error')).toMatchObject([[{ error: 'CONNECTION_ERROR' }]]),
      );

      meddle = () => {};
      let tries = 0;
      page.on('requestfailed', () => (tries += 1));
      await page.context().setOffline(true);
      await page.evaluate('uploader.start()');
      await hurry(() => expect(tries).toBeGreaterThan(15));
      await page.context().setOffline(false);
      expect((await posted()).status.uploads).toHaveLength(1);
    });
  });
});

it('the server has no other scripts', async () => {
  expect((await client.call('GET', '/js/..%2Fpackage.json')).error).toBe('SERVER_404');
});
