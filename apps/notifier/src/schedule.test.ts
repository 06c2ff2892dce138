import { Settings } from '@millrace/settings';
import { pauseAfter } from './schedule.ts';

it('by default tries five more times, over 20 minutes', () => {
  const { notifyRetryMs } = new Settings({});
  const pauses = [1, 2, 3, 4, 5, 6].map((attempt) => pauseAfter(attempt, notifyRetryMs));
  expect(pauses.pop()).toBeNull();
  expect(pauses).not.toContain(null);
  expect(Math.round(pauses.reduce((sum, pause) => sum + pause) / 60_000)).toBe(20);
});
