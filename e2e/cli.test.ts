import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cleanEnvironment, CLI, serverVariables, sharedServer, tempDir } from '@millrace/testing';
import { example, MEDIA_NAMES } from './support/client.ts';
import { expectPhotoPackZip } from './support/photo-pack.ts';

function millrace(args, variables = {}) {
  const options = { env: cleanEnvironment(variables), cwd: tempDir(), encoding: 'utf8' };
  return spawnSync(process.execPath, [CLI, ...args], options);
}

function saved(content, name = 'steps.json') {
  const path = join(tempDir(), name);
  writeFileSync(
    path,
    typeof content === 'object' && !Buffer.isBuffer(content)
      ? JSON.stringify({ steps: content })
      : content,
  );
  return path;
}

const MEDIA = MEDIA_NAMES.map((name) => example(`media/${name}`));

describe('run', () => {
  it('saves results by step, says why a file was declined, and leaves nothing else', async () => {
    const [out, scratch] = [tempDir(), tempDir()];
    const args = [
      'run',
      example('photo-pack.json'),
      ...MEDIA,
      saved('words', 'notes.txt'),
      '--out',
      out,
    ];
    const { status, stdout, stderr } = millrace(args, { TMPDIR: scratch });
    expect({ status, stdout, stderr }).toEqual({
      status: 0,
      stdout: expect.stringContaining('Saved 5 results.'),
      stderr: expect.stringMatching(/^media: notes\.txt: .*"text\/plain".*\n$/),
    });
    expect([readdirSync(out), readdirSync(scratch)]).toEqual([['pack', 'previews'], []]);
    await expectPhotoPackZip(join(out, 'pack/photo-pack.zip'));
  });

  it('keeps the folders of what it unpacks', async () => {
    const [source, out] = [tempDir(), tempDir()];
    mkdirSync(join(source, 'trip/day 1'), { recursive: true });
    writeFileSync(join(source, 'trip/day 1/a.txt'), 'one');
    spawnSync('tar', ['cf', 'trip.tar', 'trip'], { cwd: source });
    const steps = saved({ unpacked: { robot: '/file/decompress' } });
    const args = ['run', steps, join(source, 'trip.tar'), '--out', out];
    millrace([...args, '--endpoint', (await sharedServer()).url], serverVariables(tempDir()));
    expect(readFileSync(join(out, 'unpacked/trip/day 1/a.txt'), 'utf8')).toBe('one');
  });

  it('runs on an endpoint, with fields, and numbers results of one name', async () => {
    const server = await sharedServer();
    const out = tempDir();
    const steps = {
      '../kept': {
        robot: '/file/filter',
        use: { steps: ':original', fields: ['docs'] },
        user_meta: { by: '${fields.who}' },
      },
    };
    const files = [
      `docs=${saved('one', 'a.txt')}`,
      `docs=${saved('two', 'a.txt')}`,
      saved('other', 'b.txt'),
    ];
    const args = [
      'run',
      saved(steps),
      ...files,
      '--out',
      out,
      '--field',
      'who=a=b',
      '--json',
      '--endpoint',
      server.url,
    ];
    const { status, stdout } = millrace(args, serverVariables(tempDir()));
    expect(status).toBe(0);
    expect(JSON.parse(stdout).results['../kept']).toMatchObject([
      { user_meta: { by: 'a=b' } },
      { name: 'a.txt' },
    ]);
    const contents = ['a.txt', 'a_2.txt'].map((name) =>
      readFileSync(join(out, '.._kept', name), 'utf8'),
    );
    expect(contents.sort()).toEqual(['one', 'two']);
  });

  it('exits with 1 for an assembly that fails', () => {
    const steps = {
      gate: {
        robot: '/file/filter',
        accepts: '${false}',
        error_on_decline: true,
        error_msg: 'No.',
      },
    };
    const { status, stdout, stderr } = millrace([
      'run',
      saved(steps),
      MEDIA[0],
      '--out',
      tempDir(),
      '--json',
    ]);
    expect([status, JSON.parse(stdout).error]).toEqual([1, 'FILE_FILTER_DECLINED_FILE']);
    expect(stderr).toContain('FILE_FILTER_DECLINED_FILE in step "gate": No.');
  });

  it('exits with 1 for invalid instructions, before it does anything', () => {
    const out = join(tempDir(), 'out');
    const { status, stdout } = millrace([
      'run',
      saved({ a: { robot: '/no/such' } }),
      '--out',
      out,
      '--json',
    ]);
    expect([status, JSON.parse(stdout).error, existsSync(out)]).toEqual([
      1,
      'ASSEMBLY_STEP_UNKNOWN_ROBOT',
      false,
    ]);
  });
});

it.each([
  [['run', example('photo-pack.json')], "'--out <dir>' not specified"],
  [
    ['run', example('photo-pack.json'), 'missing.jpg', '--out', 'out'],
    'missing.jpg: no such file or directory',
  ],
  [['run', example('photo-pack.json'), '.', '--out', 'out'], '. is a folder'],
  [['run', example('photo-pack.json'), '--out', 'out', '--field', 'x'], '--field takes name=value'],
  [['lint', 'missing.json'], 'missing.json: no such file or directory'],
  [['serve', 'previews'], 'There is no service "previews"'],
  [['sevre'], 'Did you mean serve?'],
])('exits with 2 for the wrong call %j', (args, message) => {
  expect(millrace(args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

describe('lint', () => {
  const stepWith = (more) => saved({ größe: { robot: '/file/preview', ...more } });

  it('exits with 0 for warnings', () => {
    const path = stepWith({ widht: 5 });
    expect(millrace(['lint', path])).toMatchObject({
      status: 0,
      stdout: `${path}: warning: steps["größe"].widht: unknown parameter, ignored\n  The nearest known one is "width".\n0 errors, 1 warning\n`,
    });
  });

  it('exits with 1 for an error, and names its place', () => {
    expect(millrace(['lint', stepWith({ width: 'wide' })])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(
        'error: steps["größe"].width: expected an integer from 1 to 25000, got "wide"',
      ),
    });
  });
});

describe('doctor', () => {
  it('shows each tool with its version and what it enables', () => {
    expect(millrace(['doctor']).stdout).toMatch(/^✓ nats-server +2\.\d+\.\d+ +the message bus/m);
  });

  it('exits with 1 and names what is missing', () => {
    expect(millrace(['doctor'], { PATH: tempDir() })).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/✗ ffprobe +missing/),
    });
  });
});
