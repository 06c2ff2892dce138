import { readdirSync, readFileSync } from 'node:fs';
import { CREDENTIALS, eventually, Program, sharedServer, tempDir } from '@millrace/testing';
import sharp from 'sharp';
import { launchBrowser, outsideRequestsOf } from './support/browser.ts';
import { Client, example, formOf } from './support/client.ts';

const MARKUP = '<img src=x onerror=alert(1)>&amp;';

let server, browser, page, program, outside, pageErrors;

beforeAll(async () => {
  [server, browser] = await Promise.all([sharedServer(), launchBrowser()]);
});
beforeEach(async () => {
  page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  outside = outsideRequestsOf(page);
  pageErrors = [];
  page.on('pageerror', (error) => pageErrors.push(error.message));
});
afterEach(async () => {
  await page.close();
  await program?.stop();
  expect([outside, pageErrors]).toEqual([[], []]);
});
afterAll(() => browser?.close());

const start = (name, variables) =>
  (program = new Program(process.execPath, [example('run.js'), name], { PORT: 0, ...variables }));

const onSharedServer = () => ({
  MILLRACE_ENDPOINT: server.url,
  MILLRACE_AUTH_KEY: CREDENTIALS.key,
  MILLRACE_AUTH_SECRET: CREDENTIALS.secret,
});

/** Starts an example, opens its first page, and resolves to its URL. */
async function visit(name, variables = onSharedServer()) {
  const [, url] = await start(name, variables).prints(/Open (\S+)\n/);
  await page.goto(url);
  return url;
}

const press = (name) => page.getByRole('button', { name, exact: true }).click();
const imageAt = async (url) => sharp(Buffer.from(await (await fetch(url)).arrayBuffer()));
const imageNamed = async (name) => imageAt(await page.getByAltText(name).getAttribute('src'));

async function sizeOf(name) {
  const { width, height } = await (await imageNamed(name)).metadata();
  return [width, height];
}

const pixelsOf = (image) => image.resize(32, 18, { fit: 'fill' }).raw().toBuffer();
const distance = (a, b) =>
  a.reduce((sum, value, at) => sum + Math.abs(value - b[at]), 0) / a.length;

/** Resolves to the height of the picture, once the page's video has played for a moment. */
async function play() {
  const video = page.locator('video');
  await video.evaluate((element) => Object.assign(element, { muted: true }).play());
  await eventually(async () =>
    expect(await video.evaluate(({ currentTime }) => currentTime)).toBeGreaterThan(0.2),
  );
  return video.evaluate(({ videoHeight }) => videoHeight);
}

it('a wrong name lists the examples, each of which the README has', async () => {
  const [, names] = await start('nothing').prints(/npm run example <(.*)>/);
  expect([names.split(' | ').length, (await program.exited)[0]]).toEqual([4, 2]);
  for (const name of names.split(' | ')) {
    expect(readFileSync(example('README.md'), 'utf8')).toContain(`npm run example ${name}`);
  }
});

it('minimal-form runs on a Millrace of its own, shows text as text, and leaves nothing', async () => {
  const TMPDIR = tempDir();
  await visit('minimal-form', { TMPDIR });
  const script = await page.locator('script[src*="/js/"]').getAttribute('src');
  await page.getByLabel('Album').fill(MARKUP);
  await page.getByLabel('Photos').setInputFiles(example('media/letter.pdf'));
  await press('Upload');
  await page.getByRole('alert').getByText('Only images').waitFor();
  await press('Close');

  const buffer = readFileSync(example('media/landscape.jpg'));
  await page
    .getByLabel('Photos')
    .setInputFiles({ name: `${MARKUP}.jpg`, mimeType: 'image/jpeg', buffer });
  await press('Upload');
  await page.waitForURL('**/uploads');
  expect(await page.locator('h1, figcaption a').allInnerTexts()).toEqual([MARKUP, `${MARKUP}.jpg`]);
  expect(await sizeOf(`${MARKUP}.jpg`)).toEqual([300, 200]);

  const dataDirs = () => readdirSync(TMPDIR).filter((name) => name.startsWith('millrace-example'));
  expect(dataDirs()).toHaveLength(1);
  await program.stop('SIGINT');
  expect(dataDirs()).toEqual([]);
  await expect(fetch(script)).rejects.toThrow();
});

it('image-cropper keeps the area that was dragged over, and signs nothing else', async () => {
  const url = await visit('image-cropper');
  const source = example('media/portrait.jpg');
  await page.getByLabel('Image', { exact: true }).setInputFiles(source);
  const preview = page.getByAltText('Your image');
  await preview.evaluate((image) => image.decode());
  const { x, y, width, height } = await preview.boundingBox();
  await page.mouse.move(x + width * 0.9, y + height * 0.5);
  await page.mouse.down();
  await page.mouse.move(x + width * 0.4, y + height * 0.25);
  await page.mouse.up();
  await press('Crop');
  await page.waitForURL('**/cropped');
  expect([await sizeOf('Full size'), await sizeOf('Thumbnail')]).toEqual([
    [400, 300],
    [128, 96],
  ]);
  const area = sharp(source).autoOrient().extract({ left: 320, top: 300, width: 400, height: 300 });
  expect(
    distance(await pixelsOf(await imageNamed('Full size')), await pixelsOf(area)),
  ).toBeLessThan(3);

  expect((await fetch(`${url}/signature?x1=0&y1=0&x2=\${file.name}&y2=1`)).status).toBe(400);
  const unsigned = await new Client(server.url).call(
    'POST',
    '/assemblies',
    formOf({ template_id: 'example-cropper' }),
  );
  expect(unsigned.error).toBe('NO_AUTH_EXPIRES_PARAMETER');
});

it('cover-chooser makes the chosen frame the poster of a video that plays', async () => {
  await visit('cover-chooser');
  await page.getByLabel('Video').setInputFiles(example('media/clip.mp4'));
  await page.waitForURL('**/frames');
  const urls = await page
    .locator('label img')
    .evaluateAll((images) => images.map(({ src }) => src));
  expect(urls).toHaveLength(10);
  await page.getByRole('radio').nth(7).check();
  await press('Use this frame');
  await page.waitForURL('**/publish');

  const poster = await pixelsOf(await imageAt(await page.locator('video').getAttribute('poster')));
  const distances = await Promise.all(
    urls.map(async (url) => distance(poster, await pixelsOf(await imageAt(url)))),
  );
  expect(distances.indexOf(Math.min(...distances))).toBe(7);
  expect([await sizeOf('Card'), await sizeOf('Square'), await play()]).toEqual([
    [320, 180],
    [180, 180],
    360,
  ]);
});

it("private-video plays the variants of a viewer's plan, and gives nothing to others", async () => {
  const url = await visit('private-video');
  const signIn = async (plan) => {
    await press(`Sign in as ${plan}`);
    await page.getByText(`Your ${plan} plan`).waitFor();
    await page.waitForLoadState();
    return page.locator('video').getAttribute('data-playlist');
  };
  const heightsIn = async (playlist) =>
    (await (await fetch(playlist)).text()).match(/(?<=RESOLUTION=\d+x)\d+/g).sort();

  // One segment shows that it plays, so the player's requests for the others are left to wait.
  await page.route(/seg__[1-9]/, () => {});
  const basic = await signIn('Basic');
  expect([await play(), await heightsIn(basic)]).toEqual([360, ['360']]);
  const refused = [basic.replace('=360p', '=720p'), basic.split('?')[0], `${url}/original?video=0`];
  expect(await Promise.all(refused.map(async (url) => (await fetch(url)).status))).toEqual([
    403, 403, 403,
  ]);

  await press('Sign out');
  // The player's own requests would have 720p encoded, for nothing.
  await page.route('**/cdn/**', (route) => route.abort());
  expect(await heightsIn(await signIn('Premium'))).toEqual(['360', '720']);
});
