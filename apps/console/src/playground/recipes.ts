import adaptiveHls from '../../../../examples/adaptive-hls.json';
import imageCdn from '../../../../examples/image-cdn.json';
import imageSizes from '../../../../examples/image-sizes.json';
import pdfPages from '../../../../examples/pdf-pages.json';
import photoPack from '../../../../examples/photo-pack.json';
import podcast from '../../../../examples/podcast.json';
import uploadGate from '../../../../examples/upload-gate.json';
import videoOnDemand from '../../../../examples/video-on-demand.json';
import webVideo from '../../../../examples/web-video.json';

/** The manual's recipes, where the tests run them. */
export const RECIPES = {
  'Photo pack': {
    summary: 'Filters media, previews each file, and zips it all.',
    wants: 'photos, videos or PDFs',
    steps: photoPack.steps,
  },
  'Image sizes': {
    summary: 'Makes three WebP sizes of each image, side by side.',
    wants: 'images',
    steps: imageSizes.steps,
  },
  'Upload gate': {
    summary: 'Admits only large enough images, and says why it declines the rest.',
    wants: 'a mix of files',
    steps: uploadGate.steps,
  },
  'PDF pages': {
    summary: 'Draws the first pages of each PDF.',
    wants: 'PDFs',
    steps: pdfPages.steps,
  },
  'Web video': {
    summary: 'Encodes an MP4 for browsers, and takes four stills meanwhile.',
    wants: 'videos',
    steps: webVideo.steps,
  },
  'Adaptive HLS': {
    summary: 'Encodes two renditions, packages them as HLS, and zips the folder.',
    wants: 'a video',
    steps: adaptiveHls.steps,
  },
  Podcast: {
    summary: 'Encodes an MP3, and draws its waveform.',
    wants: 'audio files',
    steps: podcast.steps,
  },
  'Video on demand': {
    summary: 'Streams any video of an origin as HLS, and encodes only what is watched.',
    wants: 'videos',
    steps: videoOnDemand.steps,
  },
  'Image CDN': {
    summary: 'Resizes an origin’s images to the width in the URL.',
    wants: 'images',
    steps: imageCdn.steps,
  },
};

export type RecipeName = keyof typeof RECIPES;
