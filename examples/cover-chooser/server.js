// Two assemblies: the browser's takes frames from a video and encodes it, and then this back end's
// resizes the frame that was chosen.
import { figure, html, page } from '../support/html.js';
import * as millrace from '../support/millrace.js';
import * as site from '../support/site.js';

const fromUpload = { use: ':original', width: 640, height: 360, resize_strategy: 'fit' };
const videoTemplate = await millrace.saveTemplate('example-cover-video', {
  steps: {
    frames: { robot: '/video/thumbs', use: ':original', count: 10 },
    mp4: { robot: '/video/encode', preset: 'web/mp4/360p', ...fromUpload },
    webm: { robot: '/video/encode', preset: 'web/webm/360p', ...fromUpload },
  },
});

const fromFrame = { robot: '/image/resize', use: ':original', resize_strategy: 'fillcrop' };
const coverTemplate = await millrace.saveTemplate('example-cover-sizes', {
  steps: {
    poster: { ...fromFrame, width: 1280, height: 720 },
    card: { ...fromFrame, width: 320, height: 180, format: 'webp' },
    square: { ...fromFrame, width: 180, height: 180, format: 'webp', gravity: 'attention' },
  },
});

const choice = ({ id, url, meta }, index) =>
  html`<label>
    <img src="${url}" alt="" width="${meta.width}" height="${meta.height}" />
    <span>
      <input type="radio" name="frame" value="${id}" ${index === 0 ? 'checked' : ''} />
      ${meta.thumb_offset.toFixed(1)} s
    </span>
  </label>`;

site.serve({
  'GET /frames.css': site.file(import.meta.resolve('./public/frames.css')),
  'GET /signature': () => Response.json(millrace.sign({ template_id: videoTemplate })),

  'GET /': () =>
    page(
      'Publish a video',
      html`<p>The upload starts when you choose one. Then you pick its cover from ten frames.</p>
        <form action="/frames" method="POST">
          <label>Video <input type="file" name="video" accept="video/*" /></label>
        </form>

        <script type="module">
          import { attachUploader } from '${millrace.url}/js/uploader.js';

          const form = document.querySelector('form');
          attachUploader(form, {
            wait: true,
            triggerUploadOnFileSelection: true,
            sign: async () => (await fetch('/signature')).json(),
            // Choosing the same file again is a change only to an empty input.
            onCancel: () => form.reset(),
            onError: () => form.reset(),
          });
        </script>`,
    ),

  'POST /frames': async (request) => {
    const { assembly_id, results } = await millrace.assemblyOf(await request.formData());
    if (!results.frames) throw new Error('That file is not a video.');
    const frames = results.frames.toSorted((a, b) => a.meta.thumb_offset - b.meta.thumb_offset);
    return page(
      'Choose a cover',
      html`<p>It is what people see before they press play.</p>
        <link rel="stylesheet" href="/frames.css" />
        <form action="/publish" method="POST">
          <input type="hidden" name="assembly" value="${assembly_id}" />
          <div class="grid" role="radiogroup" aria-label="Frames">${frames.map(choice)}</div>
          <button>Use this frame</button>
        </form>`,
    );
  },

  'POST /publish': async (request) => {
    const form = await request.formData();
    const { uploads, results: video } = await millrace.readAssembly(form.get('assembly'));
    const frame = video.frames.find(({ id }) => id === form.get('frame'));
    if (!frame) throw new Error('That is no frame of this video.');

    const image = new File([await (await fetch(frame.url)).blob()], frame.name);
    const params = { template_id: coverTemplate };
    const { results: cover } = await millrace.call('POST', '/assemblies?wait=true', params, image);
    return page(
      uploads[0].name,
      html`<video controls preload="none" poster="${cover.poster[0].url}">
          <source src="${video.webm[0].url}" type="video/webm" />
          <source src="${video.mp4[0].url}" type="video/mp4" />
        </video>
        <div class="row">${figure(cover.card[0], 'Card')} ${figure(cover.square[0], 'Square')}</div>
        <p><a href="/">Publish another</a></p>`,
    );
  },
});
