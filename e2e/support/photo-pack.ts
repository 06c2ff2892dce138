import { execFileSync } from 'node:child_process';
import sharp from 'sharp';
import { download, media, MEDIA_NAMES, namesOf, PHOTO_PACK, textFile } from './client.ts';

const PREVIEWS = ['clip.jpg', 'landscape.jpg', 'letter.jpg', 'portrait.jpg'];

export const runPhotoPack = (client) =>
  client.run(PHOTO_PACK.steps, [...MEDIA_NAMES.map(media), textFile('notes.txt')]);

export async function expectPhotoPackZip(zip) {
  expect(String(execFileSync('unzip', ['-t', zip]))).toContain('No errors detected');
  expect(
    String(execFileSync('unzip', ['-Z1', zip]))
      .trim()
      .split('\n')
      .sort(),
  ).toEqual([
    ...MEDIA_NAMES.map((name) => `media/${name}`).sort(),
    ...PREVIEWS.map((name) => `previews/${name}`),
  ]);
  expect(
    execFileSync('unzip', ['-p', zip, 'media/clip.mp4']).equals(media('clip.mp4').content),
  ).toBe(true);
  const preview = sharp(execFileSync('unzip', ['-p', zip, 'previews/portrait.jpg']));
  expect(await preview.metadata()).toMatchObject({ format: 'jpeg', width: 400, height: 300 });
}

export async function expectPhotoPack(status) {
  expect(status).toMatchObject({ ok: 'ASSEMBLY_COMPLETED', warnings: [] });
  expect(namesOf(status.results.previews)).toEqual(PREVIEWS);
  expect(namesOf(status.results.pack)).toEqual(['photo-pack.zip']);
  await expectPhotoPackZip(await download(status.results.pack[0]));
}
