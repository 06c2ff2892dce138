import { optimize } from 'svgo';
import { runFilter } from './filter.ts';

await runFilter((input, [keepsMetadata]) => {
  const svg = input.toString();
  // Decoded as UTF-8, the letters of another encoding would be lost.
  if (svg.includes('\uFFFD')) return input;
  const overrides = keepsMetadata ? ({ removeMetadata: false, removeDesc: false } as const) : {};
  return optimize(svg, {
    multipass: true,
    plugins: [{ name: 'preset-default', params: { overrides } }],
  }).data;
});
