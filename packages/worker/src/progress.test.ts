import { eventually } from '@millrace/testing';
import { ProgressThrottle } from './progress.ts';

it('tells the last word of a burst, although no other follows it', async () => {
  const job = { id: 'j', task: { name: 's' }, inputs: [{ file: { original: { id: 'o' } } }] };
  const shares = [];
  const throttle = new ProgressThrottle(job, ({ share }) => shares.push(share));
  for (let percent = 1; percent <= 90; percent++) throttle.note(percent / 100);
  await eventually(() => expect(shares.at(-1)).toBeGreaterThan(0.88));
  expect(shares.length).toBeLessThan(5);
});
