import { uniquePrefixOf } from '@millrace/assembly';
import type { TestFile } from '@millrace/testing';
import { compress, listZip, tool, unpack } from '../../../../test/archives.ts';
import { md5 } from '../../../../test/content.ts';

type Described = Omit<TestFile, 'content' | 'path'> | string;

function filesOf(described: Described[]): TestFile[] {
  return described.map((file, index) => ({
    ...(typeof file === 'string' ? { name: file } : file),
    content: `file ${index}`,
  }));
}

async function pathsOf(params: object, described: Described[]) {
  const archive = await compress({ format: 'zip', ...params }, filesOf(described));
  return listZip(archive.path).map(({ path }) => path);
}

describe('the advanced layout', () => {
  it('is the default, and shows the step and the original of each file', async () => {
    const paths = await pathsOf({}, [
      'a.mov',
      { name: 'thumb.jpg', step: 'thumbed', originalOf: 0, meta: { thumb_index: 0 } },
      { name: 'thumb.jpg', step: 'thumbed', originalOf: 0, meta: { thumb_index: 1 } },
      { name: 'thumb.jpg', step: 'resized', originalOf: 0 },
    ]);
    const original = /^:original\/(\w\w)_a\.mov$/.exec(paths[0])?.[1];
    expect(paths.slice(1)).toEqual([
      expect.stringMatching(`^thumbed/${original}_\\w\\w_thumb_1\\.jpg$`),
      expect.stringMatching(`^thumbed/${original}_\\w\\w_thumb_2\\.jpg$`),
      expect.stringMatching(`^resized/${original}_\\w\\w_thumb\\.jpg$`),
    ]);
  });

  it("takes an upload's letters from its unique prefix, in a tar too", async () => {
    const archive = await compress({}, filesOf(['a.mov']));
    const letters = uniquePrefixOf(archive.original_id).slice(0, 2);
    expect(unpack('tar', archive.path)).toEqual({ [`:original/${letters}_a.mov`]: md5('file 0') });
  });

  it('numbers equal names whose prefixes happen to be equal too', async () => {
    const moreThanThePrefixes = 257;
    const paths = await pathsOf({}, Array(moreThanThePrefixes).fill('a.txt'));
    expect(new Set(paths).size).toBe(moreThanThePrefixes);
  });
});

describe('the simple layout', () => {
  it('numbers equal names, and keeps each with its content', async () => {
    const files = filesOf(['a.txt', { name: 'a.txt', step: 'other' }, 'A.TXT', 'a_1.txt']);
    const archive = await compress({ file_layout: 'simple' }, files);
    expect(unpack('tar', archive.path)).toEqual({
      'a.txt': md5('file 0'),
      'a_2.txt': md5('file 1'),
      'A_3.TXT': md5('file 2'),
      'a_1.txt': md5('file 3'),
    });
  });

  it('makes hostile names harmless, and alike in zip and tar', async () => {
    const safeNames = {
      '../../etc/passwd': 'etc_passwd',
      '/absolute': 'absolute',
      '..\\..\\evil.dll': 'evil.dll',
      'C:\\boot.ini': 'C__boot.ini',
      '12:30:00.log': '12_30_00.log',
      'nul\0line\n.txt': 'nul_line_.txt',
      '..': 'file',
    };
    const [names, expected] = [Object.keys(safeNames), Object.values(safeNames)];
    expect(await pathsOf({ file_layout: 'simple' }, names)).toEqual(expected);
    const archive = await compress({ file_layout: 'simple' }, filesOf(names));
    expect(tool('tar', '-tf', archive.path).trim().split('\n')).toEqual(expected);
  });
});

describe('the relative-path layout', () => {
  const params = { file_layout: 'relative-path' };

  it("takes each file's folder from the first source that has one", async () => {
    const originalPath = '/imported/2024/';
    const userMeta = { relativePath: '/trip/day 1/upload.heic' };
    const paths = await pathsOf(params, [
      { name: 'a', meta: { relative_path: '720p', archive_directory: 'x' }, userMeta },
      { name: 'b', meta: { relative_path: '' }, originalPath },
      { name: 'c', meta: { archive_directory: 'docs/old/' }, userMeta },
      { name: 'd.jpg', userMeta, originalPath },
      { name: 'e', originalPath },
      { name: 'f', userMeta: { relativePath: 'null' } },
      { name: 'g', userMeta: { relativePath: '..\\..\\up/../g' } },
    ]);
    expect(paths).toEqual([
      '720p/a',
      'b',
      'docs/old/c',
      'trip/day 1/d.jpg',
      'imported/2024/e',
      'f',
      'up/g',
    ]);
  });

  it('numbers a file that has the name of a folder', async () => {
    const paths = await pathsOf(params, ['Docs', { name: 'a', originalPath: '/docs/' }]);
    expect(paths).toEqual(['Docs_1', 'docs/a']);
  });

  it.each(['a/'.repeat(101), `${'a'.repeat(200)}/`.repeat(16)])(
    'refuses a path that could not be unpacked (%#)',
    async (originalPath) => {
      await expect(pathsOf(params, [{ name: 'deep.txt', originalPath }])).rejects.toMatchObject({
        code: 'INVALID_INPUT_ERROR',
        message: expect.stringContaining('"deep.txt"'),
      });
    },
  );
});

describe('path', () => {
  it.each([
    ['${file.ext}/${file.basename}', ['jpg/a', 'txt/b']],
    ['${file.name.toUpperCase()}', ['A.JPG', 'B.TXT']],
    ['all/', ['all/a.jpg', 'all/b.txt']],
    ['same.tar.gz', ['same.tar.gz', 'same_1.tar.gz']],
    ['/../../${file.name}', ['a.jpg', 'b.txt']],
    ['${file.size}', ['6', '6_1']],
  ])('%s overrides the layout for each file', async (path, expected) => {
    expect(await pathsOf({ path }, ['a.jpg', 'b.txt'])).toEqual(expected);
  });

  it('leaves a file to the layout where it gives nothing', async () => {
    const params = { path: '${file.user_meta.to}', file_layout: 'simple' };
    const paths = await pathsOf(params, [{ name: 'a', userMeta: { to: 'x/y' } }, 'b']);
    expect(paths).toEqual(['x/y', 'b']);
  });

  it("doesn't evaluate what a name holds", async () => {
    expect(await pathsOf({ path: 'x/${file.name}' }, ['${1+1}.jpg'])).toEqual(['x/${1+1}.jpg']);
  });

  it('must give text', async () => {
    await expect(pathsOf({ path: '${file.meta}' }, ['a.jpg'])).rejects.toMatchObject({
      code: 'ROBOT_VALIDATION_BASE_ERROR',
      message: expect.stringContaining('"a.jpg"'),
    });
  });
});
