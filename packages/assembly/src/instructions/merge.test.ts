import fc from 'fast-check';
import { mergeParams } from './merge.ts';
import { privilegedPart } from './privileges.ts';

it('merges objects by key and arrays by index', () => {
  const template = {
    steps: { a: { robot: 'r', use: ['x', 'y'], deep: { p: 1, q: 2 } } },
    notify_url: 'kept',
  };
  const request = {
    steps: { a: { use: ['z'], deep: { q: null } }, b: { robot: 's' } },
    notify_url: null,
  };
  expect(mergeParams(template, request)).toEqual({
    steps: { a: { robot: 'r', use: ['z', 'y'], deep: { p: 1, q: null } }, b: { robot: 's' } },
    notify_url: 'kept',
  });
});

it.each([[{}], [[]]])('takes the empty steps %j for no override', (steps) => {
  expect(mergeParams({ steps: { a: 1 } }, { steps })).toEqual({ steps: { a: 1 } });
});

it('changes nothing the second time, and neither of its inputs', () => {
  const objects = fc
    .dictionary(fc.constantFrom('a', 'b', '__proto__'), fc.jsonValue())
    .map((value) => JSON.stringify(value));
  const property = fc.property(objects, objects, (first, second) => {
    const [template, request] = [JSON.parse(first), JSON.parse(second)];
    const once = mergeParams(template, request);
    expect(JSON.stringify(mergeParams(once, request))).toBe(JSON.stringify(once));
    expect([JSON.stringify(template), JSON.stringify(request)]).toEqual([first, second]);
  });
  fc.assert(property, { seed: 5, numRuns: 300 });
});

describe('what only a signed request may set', () => {
  const steps = {
    stored: { robot: '/http/import', url: 'https://a/', credentials: 'c' },
    inline: { robot: '/http/import', path: 'https://a/', headers: ['A: b'] },
    inUrl: { robot: '/http/import', url: 'https://me:pw@a/' },
    open: { robot: '/http/import', url: 'https://a/' },
  };
  it.each([
    [{ own: { robot: '/http/import', credentials: 'c' } }, 'steps.own.credentials'],
    [{ open: { credentials: 'c' } }, 'steps.open.credentials'],
    [{ stored: { url: 'https://b/' } }, 'steps.stored.url'],
    [{ stored: { url: null } }, 'steps.stored.url'],
    [{ stored: { credentials: 'other' } }, 'steps.stored.credentials'],
    [{ inline: { robot: '/script/run' } }, 'steps.inline.robot'],
    [{ inline: { path: 'https://b/' } }, 'steps.inline.path'],
    [{ inline: { headers: ['Host: b'] } }, 'steps.inline.headers'],
    [{ inUrl: { url_delimiter: '@' } }, 'steps.inUrl.url_delimiter'],
    [
      { stored: { robot: '/http/import', force_name: 'x' }, open: { url: 'https://b/' } },
      undefined,
    ],
  ])('%j', (overrides, part) => {
    expect(privilegedPart({ steps: overrides }, { steps })).toBe(part);
  });
});
