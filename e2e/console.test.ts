import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CREDENTIALS, eventually, serveHttp, startServer, tempDir } from '@millrace/testing';
import { launchBrowser, outsideRequestsOf, PLAIN_HOST } from './support/browser.ts';
import { Client, formOf, media, signed, textFile } from './support/client.ts';
import { startReceiver } from './support/receiver.ts';

let server, client, browser, page;
let outside = [];
/** On plain http, and on another host than the server's public URL names. */
let consoleUrl;
const crashes = [];

async function newPage() {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 800 },
    reducedMotion: 'reduce',
  });
  context.setDefaultTimeout(90_000);
  return (await context.newPage()).on('pageerror', ({ message }) => crashes.push(message));
}

async function logIn(on, { key, secret }) {
  await on.getByLabel('Key', { exact: true }).fill(key);
  await on.getByLabel('Secret').fill(secret);
  await on.keyboard.press('Enter');
}

beforeAll(async () => {
  server = await startServer(tempDir(), {}, ['--dev']);
  browser = await launchBrowser();
  client = new Client(server.url);
  consoleUrl = `${server.url.replace('127.0.0.1', PLAIN_HOST)}/console`;
  page = await newPage();
  outside = outsideRequestsOf(page);
  await page.goto(consoleUrl);
  await logIn(page, CREDENTIALS);
  await heading('Playground').waitFor();
});
afterEach(() => expect([outside.splice(0), crashes.splice(0)]).toEqual([[], []]));
afterAll(async () => {
  await browser?.close();
  await server?.program.stop();
});

const heading = (name, on = page) => on.getByRole('heading', { name, exact: true });
const button = (name, on = page) => on.getByRole('button', { name, exact: true });
const openTab = (name) => page.getByRole('tab', { name }).click();
const shows = (text, on = page) => on.getByText(text).first().waitFor();
const inState = (state) => page.getByRole('status').getByText(state).waitFor();
const confirm = (verb) => button(verb, page.getByRole('dialog')).click();
const read = (path) => client.call('GET', `${path}?${new URLSearchParams(signed())}`);

function showsSteps(expected) {
  const statesOf = (nodes) =>
    nodes.map((node) => [node.querySelector('strong').textContent, node.dataset.state]);
  return eventually(async () =>
    expect(Object.fromEntries(await page.locator('.node').evaluateAll(statesOf))).toEqual(expected),
  );
}

async function writeInstructions(text) {
  await page.getByRole('textbox', { name: 'Instructions' }).click();
  await page.keyboard.press('Control+a');
  await page.keyboard.insertText(text);
}

async function drop(files) {
  const dataTransfer = await page.evaluateHandle(
    (list) => {
      const transfer = new globalThis.DataTransfer();
      for (const [name, base64] of list)
        transfer.items.add(
          new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name),
        );
      return transfer;
    },
    files.map(({ name, content }) => [name, Buffer.from(content).toString('base64')]),
  );
  await page.getByText(/^Drop .* here$/).dispatchEvent('drop', { dataTransfer });
}

it("logs in once by the banner's link, and otherwise only with the right secret", async () => {
  const [link] = await server.program.prints(/http\S+#login=\w{32}/);
  const visitor = await newPage();
  await visitor.goto(link);
  await heading('Playground', visitor).waitFor();
  expect(visitor.url()).toBe(`${server.url}/console/`);
  await button('Log out', visitor).click();
  await visitor.goto(link);
  await shows('This login link has been used', visitor);
  await logIn(visitor, { ...CREDENTIALS, secret: 'wrong' });
  await shows('no such key and secret', visitor);
  await visitor.context().close();
  expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain(CREDENTIALS.secret);
});

it('runs a recipe on dropped files, draws it to its end, downloads a result and replays', async () => {
  await page.goto(consoleUrl);
  // The text is too large for the request that creates its upload.
  await drop([
    media('landscape.jpg'),
    media('portrait.jpg'),
    textFile('notes.txt', 'a '.repeat(600_000)),
  ]);
  await inState('Completed');
  const done = { ':original': 'done', media: 'done', previews: 'done', pack: 'done' };
  await showsSteps(done);
  await page.waitForFunction(
    () => globalThis.document.querySelector('.tile img')?.naturalWidth === 400,
  );

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('link', { name: /^Download .*zip/ }).click(),
  ]);
  expect(String(execFileSync('unzip', ['-t', await download.path()])).match(/ OK$/gm)).toHaveLength(
    4,
  );
  await openTab('Declined');
  expect(await page.getByRole('tabpanel').getByRole('listitem').innerText()).toMatch(
    /notes\.txt.*media[^]*text\/plain/,
  );

  await page.getByRole('link', { name: 'Open the assembly’s page' }).click();
  await button('Replay').click();
  const parentId = page.url().slice(-32);
  await confirm('Replay');
  await page.waitForURL((url) => !url.href.endsWith(parentId));
  const replay = await client.ended(page.url().slice(-32));
  expect([replay.parent_id, replay.results.previews.length]).toEqual([parentId, 2]);
  await shows(replay.assembly_id);
  await showsSteps(done);
});

it('lists an assembly as it starts, shows it running, cancels it and resends its notification', async () => {
  await page.goto(`${consoleUrl}/assemblies?state=uploading`);
  await heading('No assembly matches').waitFor();
  const receiver = await startReceiver();
  const steps = {
    hashed: { robot: '/file/hash', algoritm: 'md5' },
    pack: { robot: '/file/compress', use: { steps: ['hashed'], bundle_steps: true } },
  };
  // It can't end, because its second file never comes.
  const form = formOf({ steps, notify_url: receiver.url }, [textFile('held.txt')], {
    num_expected_upload_files: 2,
  });
  await client.call('POST', '/assemblies', form);
  await page.getByRole('table').getByRole('link').click();
  await showsSteps({ ':original': 'running', hashed: 'running', pack: 'waiting' });
  await openTab('Warnings');
  await shows('algoritm');

  await button('Cancel').click();
  await inState('Canceled');
  await showsSteps({ ':original': 'stopped', hashed: 'stopped', pack: 'stopped' });
  await openTab('Notifications');
  await shows('HTTP 200');
  await button('Resend notification').click();
  await page.getByText('HTTP 200').nth(1).waitFor();
  expect(receiver.received).toHaveLength(2);
});

it('lints and completes as one types, and copies the call where there is no clipboard API', async () => {
  await page.goto(consoleUrl);
  expect(await page.evaluate(() => globalThis.isSecureContext)).toBe(false);
  await writeInstructions('{"steps": {"a": {"use": ":orignal", "robot": "/file/hash"}}}');
  await shows('Did you mean ":original"?');
  await page.locator('.cm-lintRange-error', { hasText: ':orignal' }).waitFor();

  await writeInstructions('{"steps": {"a": {}}}');
  for (const key of Array(3).fill('ArrowLeft')) await page.keyboard.press(key);
  await page.keyboard.type('"rob');
  await page.getByRole('option', { name: 'robot' }).click();
  await page.getByRole('option', { name: '/file/hash' }).click();
  await showsSteps({ ':original': undefined, a: undefined });
  await inState('Valid');

  await button('Copy as code').click();
  await button('Copy the code').click();
  await shows('Copied the code');
  await page.keyboard.press('Escape');
  await page.getByRole('link', { name: 'Templates' }).click();
  await page.getByRole('searchbox').press('Control+v');
  expect(await page.getByRole('searchbox').inputValue()).toMatch(/^curl .*"robot": "\/file\/hash"/);
});

it('saves a recipe as a template that needs a signature, and plays a video on demand', async () => {
  const clip = media('clip.mp4').content;
  const origin = await serveHttp((request, response) =>
    response.writeHead(request.url === '/clip.mp4' ? 200 : 404).end(clip),
  );
  await page.goto(consoleUrl);
  await button('Video on demand').click();
  await button('Save and try it').click();
  await confirm('Save');
  await heading('video-on-demand').waitFor();

  const { content } = await read('/templates/video-on-demand');
  await writeInstructions(JSON.stringify(content).replace('https://example.com', origin));
  await page.getByRole('switch').check();
  await button('Save').click();
  await page.getByText('Not saved').waitFor({ state: 'detached' });

  await page.getByLabel('Input').fill('clip.mp4');
  await page.getByLabel('Access').selectOption('Unsigned');
  await button('Build and try').click();
  expect(await page.getByRole('alert').innerText()).toMatch(/sign/);
  await page.getByLabel('Access').selectOption('Signed, for an hour');
  await button('Build and try').click();
  await page.waitForFunction(() => {
    const video = globalThis.document.querySelector('video');
    return video?.currentTime > 0.5 && video.videoWidth > 0 && video.src.startsWith('blob:');
  });
});

it('shows HTML in a file name, a field, a step and an error as text', async () => {
  const html = (mark) => `<img src=x onerror=alert(1) class=injected>${mark}`;
  const gate = {
    robot: '/file/filter',
    accepts: [['${file.size}', '<', 0]],
    error_on_decline: true,
    error_msg: html('error'),
  };
  const { assembly_id: id } = await client.run({ [html('step')]: gate }, [textFile(html('name'))], {
    note: html('field'),
  });
  const showsAsText = async (mark) => {
    await shows(html(mark));
    expect(await page.locator('.injected').count()).toBe(0);
  };
  await page.goto(`${consoleUrl}/assemblies?q=${id}`);
  await showsAsText('name');
  await page.getByRole('table').getByRole('link').click();
  await showsAsText('error');
  await showsAsText('step');
  await openTab('Uploads');
  await showsAsText('name');
  await openTab('Details');
  await showsAsText('field');
});

it("lets no uploaded page or SVG run a script on the console's origin", async () => {
  const script = '<script>localStorage.setItem("ran", "yes")</script>';
  const files = [
    textFile('page.html', `<!doctype html><html><body>page${script}</body></html>`),
    textFile(
      'image.svg',
      `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">${script}</svg>`,
    ),
  ];
  const { assembly_id: id, uploads } = await client.run(
    { ':original': { robot: '/upload/handle' } },
    files,
  );
  expect(uploads.map(({ mime }) => mime)).toEqual(['text/html', 'image/svg+xml']);
  await page.goto(`${consoleUrl}/assemblies/${id}`);
  await openTab('Uploads');
  await button('View page.html').click();
  await shows(script);
  await page.keyboard.press('ArrowRight');
  await page.getByRole('img', { name: 'image.svg' }).evaluate((image) => image.decode());

  // Opened by itself, each is of no origin, and so out of the token's reach.
  for (const { url } of uploads) {
    await page.goto(url.replace('127.0.0.1', PLAIN_HOST));
    expect(await page.evaluate(() => globalThis.origin)).toBe('null');
  }
  await page.goto(`${consoleUrl}/queues`);
  expect(await page.evaluate(() => localStorage.getItem('ran'))).toBeNull();
});

it('renders only the files in view of an assembly with 1,000, and reaches the last', async () => {
  // From an archive they take one job, where uploads would take 1,000.
  const [folder, names] = [tempDir(), Array.from({ length: 1000 }, (_, index) => `${index}.txt`)];
  for (const name of names) writeFileSync(join(folder, name), `This is ${name}.`);
  const archive = {
    name: 'all.tar',
    content: execFileSync('tar', ['-c', ...names], { cwd: folder, maxBuffer: 1e7 }),
  };
  const { assembly_id: id } = await client.run({ unpacked: { robot: '/file/decompress' } }, [
    archive,
  ]);
  await page.goto(`${consoleUrl}/assemblies/${id}`);
  await openTab('Results 1,000');
  await button('View 0.txt').waitFor();
  await eventually(async () => {
    await page.evaluate(() => globalThis.scrollTo(0, 1e6));
    expect(await button('View 999.txt').count()).toBe(1);
  });
  expect(await page.locator('.tile').count()).toBeLessThan(100);
  await button('View 999.txt').click();
  await shows('This is 999.txt.');
});

it('stores credentials, and keeps their secret through an edit without showing it', async () => {
  await page.goto(`${consoleUrl}/credentials`);
  await button('New credentials').click();
  const entries = { Name: 'media', Bucket: 'old', 'Access key': 'id', Secret: 'hush' };
  for (const [label, value] of Object.entries(entries))
    await page.getByLabel(label, { exact: true }).fill(value);
  await confirm('Save');
  await button('Edit media').click();
  expect(await page.getByLabel('Secret').inputValue()).toBe('');
  await page.getByLabel('Bucket').fill('new');
  await confirm('Save');
  await page.getByRole('table').getByText('new').waitFor();
  const { credential } = await read('/template_credentials/media');
  expect(credential.content).toEqual({ bucket: 'new', key: 'id', secret: 'hush' });
  await button('Delete media').click();
  await confirm('Delete');
  await heading('No credentials yet').waitFor();
});

it('makes a key that logs in on a phone, until it is revoked', async () => {
  await page.goto(`${consoleUrl}/keys`);
  await button('New key').click();
  await page.getByLabel('Description').fill('Phone');
  await confirm('Create');
  await heading('Your new key').waitFor();
  const [key, secret] = await page.getByRole('dialog').locator('pre').allTextContents();
  await confirm('Done');

  const phone = await newPage();
  await phone.setViewportSize({ width: 360, height: 700 });
  await phone.goto(consoleUrl);
  await logIn(phone, { key, secret });
  for (const name of ['Assemblies', 'Templates', 'Keys', 'Queues']) {
    await phone.getByRole('link', { name, exact: true }).click();
    await heading(name, phone).waitFor();
    await phone.getByRole('status', { name: 'Loading' }).waitFor({ state: 'detached' });
    expect(await phone.locator('html').evaluate((root) => root.scrollWidth)).toBe(360);
  }
  expect(await phone.getByRole('region', { name: 'compress' }).innerText()).toMatch(
    /Depth\s+0\s+Wait\s+0 s/,
  );

  await button('Revoke Phone').click();
  await confirm('Revoke');
  await shows('Your session has ended', phone);
  await phone.context().close();
});

it('tries a template on a dropped file', async () => {
  const template = { steps: { tried: { robot: '/file/hash', use: ':original' } } };
  const saved = new URLSearchParams(signed({ name: 'to-try', template }));
  const { id } = await client.call('POST', '/templates', saved);
  await page.goto(`${consoleUrl}/templates/${id}`);
  await shows(id);
  await button('Test').click();
  await drop([textFile('a.txt')]);
  await showsSteps({ ':original': 'done', tried: 'done' });
});
