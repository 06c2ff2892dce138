import sharp from 'sharp';
import { runFilter } from './filter.ts';

await runFilter((svg, [width, height]) =>
  sharp(svg, { limitInputPixels: false })
    .resize(width, height, { fit: 'fill' })
    .png({ compressionLevel: 0 })
    .toBuffer(),
);
