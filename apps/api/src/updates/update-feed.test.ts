import { History } from '@millrace/assembly';
import fc from 'fast-check';
import { UpdateFeed } from './update-feed.ts';

const steps = [':original', 'made'].map((name) => ({ task: { name }, listed: name === 'made' }));
const report = (jobId, step, id, files) => ({
  type: 'reported',
  jobId,
  step,
  input: { id },
  files,
  queuedMs: 0,
  ranMs: 0,
});

function eventsOf(outputCounts) {
  const files = outputCounts.map((_, index) => ({ id: `u${index}` }));
  const outputsOf = (id, length) =>
    Array.from({ length }, (_, index) => ({ id: `${id}r${index}` }));
  return [
    { type: 'started', at: 0, steps, expectedUploads: files.length },
    { type: 'uploaded', at: 0, files },
    ...files
      .toReversed()
      .flatMap(({ id }, index) => [
        report(`a${id}`, ':original', id, [{ id }]),
        report(`b${id}`, 'made', id, outputsOf(id, outputCounts[index])),
      ]),
    { type: 'ended', outcome: { kind: 'completed' } },
  ];
}

it('gives every update once and the final one last, wherever the listener reconnects', () => {
  const property = fc.property(
    fc.array(fc.nat(3), { maxLength: 4 }),
    fc.infiniteStream(fc.nat(2)),
    (counts, dice) => {
      const [events, history, got] = [eventsOf(counts), new History(), []];
      const connect = (position) => new UpdateFeed(history, ({ id }) => ({ id }), position);
      for (let feed = connect(); !feed.isOver;) {
        const roll = dice.next().value;
        if (roll === 0 && events.length > 0) history.apply(events.shift());
        if (roll === 1) feed = connect(feed.position);
        const update = roll === 2 && (feed.next() ?? feed.final());
        if (update)
          got.push(update.event ? [JSON.parse(update.data)].flat().at(-1).id : update.data);
      }
      const files = history.reports.flatMap((done) => done.files.map(({ id }) => id));
      expect(got.pop()).toBe('assembly_finished');
      expect(got.toSorted()).toEqual(
        [...files, 'assembly_uploading_finished', 'assembly_upload_meta_data_extracted'].sort(),
      );
    },
  );
  fc.assert(property, { seed: 13, numRuns: 300 });
});
