import { readInstructions } from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import { RECIPES } from './recipes.ts';

it.each(Object.entries(RECIPES))('the recipe "%s" has no error and no warning', (_, { steps }) => {
  expect(readInstructions({ steps }, new Settings({}).limits).problems).toEqual([]);
});
