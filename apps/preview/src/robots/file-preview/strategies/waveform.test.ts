import { recorded, STEPS } from '@millrace/testing';
import { preview } from '../../../../test/previews.ts';

const sound = await recorded('a.wav', STEPS);

/** The height of the black in some columns, to the nearest five pixels. */
function heights(result, ...columns) {
  const rows = Array.from({ length: result.meta.height }, (_, y) => y);
  const heightAt = (x) => rows.filter((y) => result.at(x, y)[0] < 128).length;
  return columns.map((x) => Math.round(heightAt(x) / 5) * 5);
}

test.each(['mp3', 'm4a', 'flac', 'ogg'])('%s without a cover gets its waveform', async (ext) => {
  const result = await preview(await recorded(`a.${ext}`, STEPS));
  expect(result).toMatchObject({ dimensions: '300x200', meta: { preview_strategy: 'waveform' } });
  expect(result.colors([30, 90], [110, 92], [110, 80], [260, 60], [260, 45])).toBe(
    'white black white black white',
  );
});

test('a quiet recording fills the height, even with its channels out of phase', async () => {
  const quiet = await recorded('a.wav', `${STEPS} -af volume=0.02,pan=stereo|c0=c0|c1=-1*c0`);
  expect(heights(await preview(quiet), 30, 110, 190, 260)).toEqual([0, 25, 0, 100]);
});

test('the waveform has its own size, and shrinks only to fit', async () => {
  const small = await preview(sound, { waveform_width: 100, waveform_height: 40 });
  expect(heights(small, 137, 190, 210)).toEqual([10, 40, 0]);
  expect(small.colors([95, 100], [105, 100])).toBe('white black');
  const large = await preview(sound, { waveform_width: 600, waveform_height: 100 });
  expect([large.dimensions, heights(large, 280)]).toEqual(['300x200', [50]]);
});

test('the gradient runs from the middle outwards, over the background', async () => {
  const colors = { waveform_center_color: '#ff0000', waveform_outer_color: '#0000ffff' };
  const result = await preview(sound, { ...colors, background: '#00000000' });
  expect(result.colors([260, 100], [260, 52], [260, 147], [260, 20])).toBe('red blue blue clear');
});
