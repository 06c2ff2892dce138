import { signNotification, slimmed } from './payload.ts';
import { pauseAfter } from './schedule.ts';

it('signs as bare SHA-1, or with the prefix of what the key chose', () => {
  const sign = (notificationAlgorithm) =>
    signNotification('{"ok":"ASSEMBLY_COMPLETED"}', {
      secret: 'test-secret',
      notificationAlgorithm,
    });
  expect(sign('sha1')).toBe('e3c37f1be451b9fe170696ddd456ffeaa0d4c7ee');
  expect(sign('sha384')).toMatch(/^sha384:[0-9a-f]{96}$/);
});

const file = { id: 'f', meta: { width: 1 } };
const status = {
  uploads: [file],
  results: { a: [file] },
  params: '{}',
  template: '{}',
  merged_params: '{}',
};

it.each([
  ['without_uploads', { uploads: [] }],
  ['without_results', { results: {} }],
  ['without_upload_meta_data', { uploads: [{ id: 'f', meta: {} }] }],
  ['without_result_meta_data', { results: { a: [{ id: 'f', meta: {} }] } }],
  ['without_params', { params: undefined, template: undefined, merged_params: undefined }],
])('%s leaves out just that', (omission, change) => {
  expect(slimmed(status, [omission])).toEqual({ ...status, ...change });
});

it('retries 5 times over about 20 minutes', () => {
  const pauses = [1, 2, 3, 4, 5].map((attempt) => pauseAfter(attempt, 40_000));
  expect(Math.round(pauses.reduce((a, b) => a + b) / 60_000)).toBe(20);
  expect(pauseAfter(6, 40_000)).toBeNull();
});
