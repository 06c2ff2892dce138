// `npm run test:install`: installs Millrace outside the checkout as docs/install.md says, and uses it.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  CREDENTIALS,
  Program,
  REPOSITORY,
  serveHttp,
  serverVariables,
  tempDir,
} from '@millrace/testing';
import sharp from 'sharp';
import { launchBrowser } from '../support/browser.ts';
import { example } from '../support/client.ts';
import { installFromGit, installGlobally, pack, USER_ENVIRONMENT } from './ways.ts';

const INSTALL_TIMEOUT_MS = 1_000_000;
const media = (name) => example(`media/${name}`);
const output = (command, args, options = {}) =>
  execFileSync(command, args, { env: USER_ENVIRONMENT, encoding: 'utf8', ...options });
const lines = (text) => text.trim().split('\n');

let tarball, browser;
beforeAll(async () => {
  tarball = pack();
  browser = await launchBrowser();
}, INSTALL_TIMEOUT_MS);
afterAll(() => browser?.close());

describe('the tarball', () => {
  let paths;
  beforeAll(() => (paths = lines(output('tar', ['-tzf', tarball]))));

  it('holds no tests, test helpers, benchmarks or third-party packages', () => {
    const unwanted = /\.test\.|\/(test|testing|e2e|bench|src)\/|node_modules\/(?!@millrace\/)/;
    expect(paths).toContain('package/node_modules/@millrace/api/dist/main.js');
    expect(paths.filter((path) => unwanted.test(path))).toEqual([]);
  });

  it('holds nothing that is made for one platform', () => {
    const portable = /(\.(js|map|json|html|css|svg|ttf|md|png|jpg|mp4|pdf)|\/LICENSE)$/;
    expect(paths.filter((path) => !portable.test(path))).toEqual([]);
  });
});

describe.each([
  ['from the tarball, globally', () => installGlobally(tarball)],
  ['from a git URL, in a project', installFromGit],
])('installed %s', (_, install) => {
  let millrace;
  beforeAll(() => (millrace = install()), INSTALL_TIMEOUT_MS);

  function run(instructions, ...files) {
    const cwd = tempDir();
    const args = ['run', instructions, ...files.map(media), '--out', 'out', '--json'];
    const status = JSON.parse(output(millrace, args, { cwd }));
    expect(status).toMatchObject({ ok: 'ASSEMBLY_COMPLETED', warnings: [] });
    const filesOf = (step) =>
      readdirSync(join(cwd, 'out', step)).map((name) => join(cwd, 'out', step, name));
    return { status, filesOf };
  }

  it('previews and zips a photo, a video and a PDF', async () => {
    const instructions = example('photo-pack.json');
    const { filesOf } = run(instructions, 'landscape.jpg', 'clip.mp4', 'letter.pdf');
    const previews = await Promise.all(filesOf('previews').map((path) => sharp(path).metadata()));
    expect(previews).toMatchObject(Array(3).fill({ format: 'jpeg', width: 400, height: 300 }));
    expect(output('unzip', ['-t', ...filesOf('pack')]).match(/ OK$/gm)).toHaveLength(6);
  });

  it('finds its font and its script sandbox', async () => {
    const text = { text: 'MMM', font: 'Roboto', size: 60, color: '#ff00ff' };
    const steps = {
      scripted: { robot: '/script/run', use: ':original', script: '6 * 7', result: true },
      lettered: { robot: '/image/resize', use: ':original', width: 200, format: 'png', text },
    };
    const instructions = join(tempDir(), 'steps.json');
    writeFileSync(instructions, JSON.stringify({ steps }));
    const { status, filesOf } = run(instructions, 'landscape.jpg');
    expect(status.results.scripted[0].meta.result).toBe(42);
    const pixels = await sharp(filesOf('lettered')[0]).removeAlpha().raw().toBuffer();
    const colours = pixels.toString('hex').match(/.{6}/g);
    expect(colours.filter((colour) => colour === 'ff00ff').length).toBeGreaterThan(500);
  });

  describe('and serving', () => {
    let server, url, page, failures;
    beforeAll(async () => {
      const folder = tempDir();
      const inFolder = ['-c', 'cd "$1" && exec "$0" serve --dev', millrace, folder];
      server = new Program('sh', inFolder, serverVariables(folder));
      [, url] = await server.prints(/URL +(\S+)[^]*file=@.*\n/);
    });
    afterAll(() => server?.stop());

    beforeEach(async () => {
      failures = [];
      page = await browser.newPage();
      page.setDefaultTimeout(90_000);
      page.on('pageerror', ({ message }) => failures.push(message));
      page.on('response', (reply) => reply.status() === 404 && failures.push(reply.url()));
    });
    afterEach(async () => {
      await page.close();
      expect(failures).toEqual([]);
    });

    it('prints a curl line that gives a preview', async () => {
      const [line] = /curl [^]*file=@.*/.exec(server.output);
      const { results } = JSON.parse(output('sh', ['-c', line], { stdio: 'pipe' }));
      const bytes = await (await fetch(results.preview[0].url)).arrayBuffer();
      expect(await sharp(bytes).metadata()).toMatchObject({ width: 300, height: 200 });
    });

    it('has the console, with the editor that it loads later', async () => {
      await page.goto(/http\S+\/console\S+/.exec(server.output)[0]);
      await page
        .getByRole('textbox', { name: 'Instructions' })
        .getByText('robot')
        .first()
        .waitFor();
    });

    it("has the API's page", async () => {
      await page.goto(`${url}/docs`);
      await page.locator('.opblock-post [data-path="/assemblies"]').waitFor();
    });

    it.each([
      [
        'module',
        (options) => `<script type="module">
          import { attachUploader } from '${url}/js/uploader.js';
          attachUploader(document.forms[0], ${options});
        </script>`,
      ],
      [
        'jQuery plugin',
        (options) => `<script src="/jquery.js"></script>
          <script src="${url}/js/jquery.transloadit2-latest.js"></script>
          <script>$('form').transloadit(${options});</script>`,
      ],
    ])('uploads a form with the %s', async (_, scripts) => {
      const steps = { thumb: { robot: '/image/resize', width: 40 } };
      const params = { auth: { key: CREDENTIALS.key }, steps };
      const html = `<link rel="icon" href="data:,">
        <form><input type="file" name="photo"><button>Send</button></form>
        ${scripts(JSON.stringify({ params, wait: true, autoSubmit: false }))}`;
      const jquery = readFileSync(join(REPOSITORY, 'node_modules/jquery/dist/jquery.js'));
      const site = await serveHttp((request, response) => {
        const [type, body] = request.url === '/' ? ['html', html] : ['javascript', jquery];
        response.setHeader('content-type', `text/${type}`).end(body);
      });
      await page.goto(site);
      await page.locator('[type=file]').setInputFiles(media('landscape.jpg'));
      await page.getByText('Send').click();
      const field = await page.waitForFunction('document.forms[0].transloadit?.value');
      expect(JSON.parse(await field.jsonValue()).results.thumb[0].meta.width).toBe(40);
    });
  });
});
