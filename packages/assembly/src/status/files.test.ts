import { bindSteps } from '../instructions/bind-steps.ts';
import { readInstructions } from '../instructions/read-instructions.ts';
import { listFiles } from './files.ts';
import { History } from './history.ts';

const limits = { maxSteps: 9, maxJsonDepth: 9 };
const location = { url: 'stored', ssl_url: 'stored' };

/** `export` stands for a store step that uses `made` and the uploads. */
async function historyOf(exportParams = {}) {
  const written = {
    made: { robot: '/file/preview' },
    export: { robot: '/file/hash', use: [':original', 'made'], ...exportParams },
  };
  const read = readInstructions({ steps: written }, limits).steps;
  const steps = await bindSteps(
    read.map((step) => ({ ...step, robot: { ...step.robot, stores: step.name === 'export' } })),
    {},
  );
  const history = new History();
  history.apply({ type: 'started', steps, expectedUploads: 2 });
  history.apply({ type: 'uploaded', at: 0, files: [{ id: 'a' }, { id: 'b' }] });
  const report = (step, id, files) =>
    history.apply({ type: 'reported', jobId: step + id, step, input: { id }, files });
  const listed = () => {
    const { uploads, results } = listFiles(history, (file) => ({
      text: `${file.id} ${file.location?.url ?? 'temporary'}`,
    }));
    const lists = Object.entries({ uploads, ...results });
    return Object.fromEntries(lists.map(([name, files]) => [name, files.map(({ text }) => text)]));
  };
  return { history, report, listed };
}

it('lists uploads in the order sent, each once those before it have their metadata', async () => {
  const { report, listed } = await historyOf();
  report(':original', 'b', [{ id: 'b' }]);
  expect(listed()).toEqual({ uploads: [] });
  report(':original', 'a', [{ id: 'a' }]);
  expect(listed()).toEqual({ uploads: ['a temporary', 'b temporary'] });
});

it('shows a stored file under the step that made it, once it and those before it are stored', async () => {
  const { history, report, listed } = await historyOf();
  report(':original', 'a', [{ id: 'a' }]);
  report(
    'made',
    'a',
    ['a1', 'a2', 'a3', 'a4'].map((id) => ({ id })),
  );
  expect(listed()).toEqual({ uploads: ['a temporary'] });
  report('export', 'a2', [{ id: 'a2', location }]);
  report('export', 'a', [{ id: 'a', location }]);
  expect(listed()).toEqual({ uploads: ['a stored'] });
  for (const id of ['a4', 'a1']) report('export', id, [{ id, location }]);
  expect(listed().made).toEqual(['a1 stored', 'a2 stored']);
  history.apply({ type: 'ended', outcome: { kind: 'canceled' } });
  expect(listed()).toEqual({
    uploads: ['a stored', 'b temporary'],
    made: ['a1 stored', 'a2 stored', 'a3 temporary', 'a4 stored'],
  });
});

it('lists the store step itself only when asked to', async () => {
  const { report, listed } = await historyOf({ result: true });
  report('export', 'a', [{ id: 'a', location }]);
  expect(listed().export).toEqual(['a stored']);
});
