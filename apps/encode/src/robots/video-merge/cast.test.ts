import { castOf, isStill } from './cast.ts';

const file = (type, role, id = type, meta = {}) => ({ id, type, role, meta });
const idsOf = (cast) =>
  Object.fromEntries(
    Object.entries(cast).flatMap(([part, files]) =>
      files[0] ? [[part, files.map(({ id }) => id)]] : [],
    ),
  );

test.each([
  [['audio', 'video'], ['audio', 'video'], { main: ['video'], audio: ['audio'] }],
  [['audio', 'image'], ['audio', 'image'], { main: ['image'], audio: ['audio'] }],
  [['image', 'video'], ['video_1', 'image_2'], { main: ['video', 'image'] }],
  [['audio', 'image'], [null], { main: ['image'], audio: ['audio'] }],
  [['video'], ['audio'], { audio: ['video'] }],
  [['image'], ['video'], { main: ['image'] }],
  [['video'], ['pre_roll', 'post_roll'], { preRoll: ['video'], postRoll: ['video'] }],
  [['image'], ['audio', 'watermark'], { unused: ['image'] }],
])('files of the types %j, each in the roles %j', (types, roles, expected) => {
  const files = roles.flatMap((role) => types.map((type) => file(type, role)));
  expect(idsOf(castOf(files))).toEqual(expected);
});

test('an animation moves unless it is meant as an image', () => {
  const roles = ['video', 'pre_roll', 'image', null];
  const stills = roles.map((role) => isStill(file('image', role, 'gif', { frame_count: 9 })));
  expect(stills).toEqual([false, false, true, true]);
});
