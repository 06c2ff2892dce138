import fc from 'fast-check';
import { listingSchema } from '../http/listing.ts';
import { Directory } from './directory.ts';

const PHASES = [
  ['uploading'],
  ['uploading', 'executing'],
  ['executing', 'completed'],
  ['uploading', 'executing', 'failed'],
];

it('lists each assembly once, newest first, in its latest state, however the summaries come', () => {
  const histories = fc.array(fc.constantFrom(...PHASES), { maxLength: 12 });
  const query = fc.record({
    type: fc.constantFrom('all', 'executing', 'failed'),
    page: fc.integer({ min: 1, max: 3 }),
    odd: fc.boolean(),
  });
  const property = fc.property(
    histories,
    query,
    fc.infiniteStream(fc.nat()),
    (phases, { type, page, odd }, dice) => {
      const summaries = phases.flatMap((states, index) =>
        states.map((state) => ({
          id: `a${index}`,
          state,
          createdAt: index,
          text: index % 2 ? 'Odd' : '',
          item: { id: `a${index}`, state },
        })),
      );
      const directory = new Directory();
      const shuffled = [...summaries, ...summaries]
        .map((summary) => [dice.next().value, summary])
        .sort(([a], [b]) => a - b);
      for (const [, summary] of shuffled) directory.add(summary);
      directory.trim(1, 9);

      const expected = phases
        .map((states, index) => ({ id: `a${index}`, state: states.at(-1) }))
        .slice(1)
        .slice(-9)
        .filter(({ id, state }) => ['all', state].includes(type) && (!odd || id.slice(1) % 2))
        .reverse();
      const listing = listingSchema.parse({ page, pagesize: 3, keywords: odd ? ['oDD'] : [] });
      expect(directory.list(listing, type)).toEqual({
        count: expected.length,
        items: expected.slice(3 * page - 3, 3 * page),
      });
    },
  );
  fc.assert(property, { seed: 11, numRuns: 300 });
});
