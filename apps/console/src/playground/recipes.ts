// Plain data, so that a test can lint each one against the robots as they are.

export const RECIPES = {
  'Photo pack': {
    summary: 'Filters media, previews each file, and zips it all.',
    wants: 'photos, videos or PDFs',
    steps: {
      media: {
        robot: '/file/filter',
        use: ':original',
        accepts: [['${file.mime}', 'regex', 'image|video|pdf']],
      },
      previews: {
        robot: '/file/preview',
        use: 'media',
        width: 480,
        height: 360,
        resize_strategy: 'fillcrop',
        format: 'jpg',
        result: true,
      },
      pack: {
        robot: '/file/compress',
        use: { steps: ['media', 'previews'], bundle_steps: true },
        format: 'zip',
      },
    },
  },
  'Image sizes': {
    summary: 'Makes three WebP sizes of each image, side by side.',
    wants: 'images',
    steps: {
      large: { robot: '/image/resize', use: ':original', width: 1600, format: 'webp' },
      medium: { robot: '/image/resize', use: ':original', width: 800, format: 'webp' },
      avatar: {
        robot: '/image/resize',
        use: ':original',
        width: 256,
        height: 256,
        resize_strategy: 'fillcrop',
        format: 'webp',
      },
    },
  },
  'Upload gate': {
    summary: 'Admits only large enough images, and says why it declines the rest.',
    wants: 'a mix of files',
    steps: {
      admitted: {
        robot: '/file/filter',
        use: ':original',
        accepts: [
          ['${file.mime}', 'regex', '^image/'],
          ['${file.meta.width}', '>=', 600],
        ],
        condition_type: 'and',
      },
      optimized: { robot: '/image/optimize', use: 'admitted' },
    },
  },
  'PDF pages': {
    summary: 'Draws the first pages of each PDF.',
    wants: 'PDFs',
    steps: {
      pages: {
        robot: '/document/thumbs',
        use: ':original',
        page_range: '1-8',
        width: 640,
        height: 900,
        trim_whitespace: false,
      },
    },
  },
  'Web video': {
    summary: 'Encodes an MP4 for browsers, and takes four stills meanwhile.',
    wants: 'videos',
    steps: {
      encoded: { robot: '/video/encode', use: ':original', preset: 'web/mp4/360p' },
      stills: { robot: '/video/thumbs', use: ':original', count: 4 },
    },
  },
  'Adaptive HLS': {
    summary: 'Encodes two renditions, packages them as HLS, and zips the folder.',
    wants: 'a video',
    steps: {
      low: { robot: '/video/encode', use: ':original', preset: 'hls/270p' },
      high: { robot: '/video/encode', use: ':original', preset: 'hls/540p' },
      stream: {
        robot: '/video/adaptive',
        use: { steps: ['low', 'high'], bundle_steps: true },
        technique: 'hls',
      },
      pack: {
        robot: '/file/compress',
        use: { steps: ['stream'], bundle_steps: true },
        format: 'zip',
        file_layout: 'relative-path',
      },
    },
  },
  Podcast: {
    summary: 'Encodes an MP3, and draws its waveform.',
    wants: 'audio files',
    steps: {
      mp3: { robot: '/audio/encode', use: ':original', preset: 'mp3', result: true },
      waveform: {
        robot: '/audio/waveform',
        use: 'mp3',
        width: 800,
        height: 240,
        center_color: '0d7d74ff',
        outer_color: '5eead4ff',
      },
    },
  },
  'Video on demand': {
    summary: 'Streams any video of an origin as HLS, and encodes only what is watched.',
    wants: 'videos',
    steps: {
      source: {
        robot: '/http/import',
        url: 'https://example.com/${fields.input}',
        return_file_stubs: true,
      },
      stream: {
        robot: '/video/ondemand',
        use: 'source',
        variants: { '360p': { preset: 'hls/360p' }, '720p': { preset: 'hls/720p' } },
        sign_urls_for: 14_400,
      },
      serve: { robot: '/file/serve', use: 'stream' },
    },
  },
  'Image CDN': {
    summary: 'Resizes an origin’s images to the width in the URL.',
    wants: 'images',
    steps: {
      source: { robot: '/http/import', url: 'https://example.com/${fields.input}' },
      resized: { robot: '/image/resize', use: 'source', width: '${fields.w}', format: 'webp' },
      serve: { robot: '/file/serve', use: 'resized' },
    },
  },
};

export type RecipeName = keyof typeof RECIPES;
