import { createHmac } from 'node:crypto';
import { AssemblyError } from '@millrace/assembly';
import fc from 'fast-check';
import { pathOf, readAddress, textOf } from './address.ts';
import { proofFor, verifyUrl } from './signed-url.ts';

const key = { key: 'test-key', secret: 'test-secret' };
const EXP = 1893456000000;
const verify = (part, now = 0) =>
  verifyUrl(readAddress(part), [{ key: 'other', secret: 'x' }, key], now);
const sigOf = (text) => `sha256:${createHmac('sha256', key.secret).update(text).digest('hex')}`;
const signed = (text) => `${text}&sig=${sigOf(text)}`;

const PLAIN = 'sha256:e31afab4f0b07aeafc13d815fd4e364f34f3720a64bbeb85fc885c02898f5f09';
const AWKWARD = 'sha256:0deb7bb03413aed040c28e4b73335e604845b9e2615b44bd0ae21f23d0df7a2c';

it("makes the official SDK's signatures", () => {
  expect(proofFor('ws/thumb/a.jpg', [], key, EXP).at(-1)).toEqual(['sig', PLAIN]);
  const path = pathOf({ workspace: 'ws', template: 'thumb', input: 'dir/my photo.jpg' });
  const query = [
    ['w', '100'],
    ['f', 'png'],
    ['f', 'jpg'],
    ['Text', 'a b,é~*'],
  ];
  expect(proofFor(path, query, key, EXP).at(-1)).toEqual(['sig', AWKWARD]);
});

it.each([
  [
    'as the SDK writes it',
    `ws/thumb/a.jpg?auth_key=test-key&exp=${EXP}&sig=${encodeURIComponent(PLAIN)}`,
    'a.jpg',
  ],
  [
    'with awkward characters',
    `ws/thumb/dir%2Fmy%20photo.jpg?Text=a+b%2C%C3%A9%7E*&auth_key=test-key&exp=${EXP}&f=png&f=jpg&w=100&sig=${AWKWARD}`,
    'dir/my photo.jpg',
  ],
  [
    'after a proxy has respelled and reordered it',
    `ws/thumb/dir/my%20photo.jpg?sig=${AWKWARD}&w=100&f=png&Text=a%20b,%C3%A9~*&f=jpg&exp=${EXP}&auth_key=test-key`,
    'dir/my photo.jpg',
  ],
  ['with no auth_key and a bare comma', signed(`ws/t/v.mp4?exp=${EXP}&vars=480p,720p`), 'v.mp4'],
  ["with Python's plus for a space", signed(`ws/t/a+b%2Bc?exp=${EXP}&x=%2A~`), 'a b+c'],
  ["with PHP's %20 in the query", signed(`ws/t/a?exp=${EXP}&x=a%20b`), 'a'],
  ['with no input', signed(`ws/t/?exp=${EXP}`), ''],
])('accepts a URL %s', (_, part, input) => {
  expect(verify(part)).toMatchObject({ signer: key, expiresAt: EXP, input });
});

it('says when a URL expired, and never what the right signature is', () => {
  expect(() => verify(signed(`ws/t/a?exp=${EXP}`), EXP)).toThrow('expired at 2030-01-01T00:00:00');
  expect(() => verify(signed('ws/t/a?exp=tomorrow'))).toThrow('exp: expected a time');
  expect(() => verify(`ws/t/a?exp=${EXP}&sig=sha256:00`)).toThrow(/is 24 bytes long/);
  expect(() => verify(`ws/t/a?exp=${EXP}&sig=sha256:00`)).not.toThrow(
    sigOf(`ws/t/a?exp=${EXP}`).slice(7),
  );
});

const words = fc.string({ unit: fc.constantFrom(...'ab/?&=+% ~*é😀'), maxLength: 5 });
const wishes = fc.record({
  input: words,
  query: fc.array(fc.tuple(words, words), { maxLength: 3 }),
});

it('accepts what it signed, and that signature on nothing that means something else', () => {
  const meaningOf = ({ input, query }) =>
    JSON.stringify([input, query.toSorted(([a], [b]) => (a < b ? -1 : Number(a > b)))]);
  const property = fc.property(wishes, wishes, (wish, other) => {
    const pathFor = ({ input }) => pathOf({ workspace: 'ws', template: 't', input });
    const proof = proofFor(pathFor(wish), wish.query, key, EXP);
    const urlOf = (asked) => `${pathFor(asked)}?${textOf([...proof, ...asked.query])}`;
    expect(verify(urlOf(wish)).input).toBe(wish.input);
    for (const forged of [
      other,
      { ...wish, input: other.input },
      { ...wish, query: other.query },
    ]) {
      if (meaningOf(forged) === meaningOf(wish)) continue;
      expect(() => verify(urlOf(forged))).toThrow('The signature is not');
    }
  });
  fc.assert(property, { seed: 5, numRuns: 500 });
});

it('answers any text with a refusal that has a code', () => {
  const pieces = fc.constantFrom(
    '/',
    '?',
    '&',
    '=',
    '%',
    '%ff',
    '%2',
    'sig=',
    'sha256:',
    'exp=',
    '0',
    'é',
    '+',
  );
  const property = fc.property(fc.string({ unit: pieces }), (part) => {
    expect(() => verify(part)).toThrow(AssemblyError);
  });
  fc.assert(property, { seed: 6, numRuns: 2000 });
});
