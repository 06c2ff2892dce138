// The template has the recipe. Each upload overrides one parameter of it: the area to keep.
import { figure, html, page } from '../support/html.js';
import * as millrace from '../support/millrace.js';
import * as site from '../support/site.js';

const EDGES = { x1: 'Left', x2: 'Right', y1: 'Top', y2: 'Bottom' };

const templateId = await millrace.saveTemplate('example-cropper', {
  steps: {
    cropped: { robot: '/image/resize', use: ':original', format: 'jpg', strip: true, result: true },
    thumb: { robot: '/image/resize', use: 'cropped', width: 128, height: 128, format: 'webp' },
  },
});

/** The browser sends four numbers, never instructions: what is signed is all that it can run. */
function cropOf(form) {
  const edges = Object.keys(EDGES).map((edge) => {
    const percent = Number(form.get(edge) ?? NaN);
    if (!(percent >= 0 && percent <= 100)) throw new Error(`${edge} must be from 0 to 100.`);
    return [edge, `${percent}%`];
  });
  return Object.fromEntries(edges);
}

const slider = ([edge, label]) =>
  html`<label>${label} <input type="range" name="${edge}" step="0.5" /></label>`;

site.serve({
  'GET /cropper.js': site.file(import.meta.resolve('./public/cropper.js')),
  'GET /cropper.css': site.file(import.meta.resolve('./public/cropper.css')),

  'GET /signature': (request, query) =>
    Response.json(
      millrace.sign({ template_id: templateId, steps: { cropped: { crop: cropOf(query) } } }),
    ),

  'GET /': () =>
    page(
      'Crop an image',
      html`<p>Choose an image, and drag over the part that you want to keep.</p>
        <link rel="stylesheet" href="/cropper.css" />
        <form action="/cropped" method="POST">
          <label>Image <input type="file" name="image" accept="image/*" required /></label>
          <div id="editor" hidden>
            <div id="stage">
              <img alt="Your image" draggable="false" />
              <div id="area"></div>
            </div>
            <div class="grid">${Object.entries(EDGES).map(slider)}</div>
          </div>
          <button>Crop</button>
        </form>

        <script type="module">
          import { attachUploader } from '${millrace.url}/js/uploader.js';
          import { chosenArea } from '/cropper.js';

          attachUploader(document.querySelector('form'), {
            wait: true,
            sign: async () =>
              (await fetch('/signature?' + new URLSearchParams(chosenArea()))).json(),
          });
        </script>`,
    ),

  'POST /cropped': async (request) => {
    const { results } = await millrace.assemblyOf(await request.formData());
    if (!results.cropped) throw new Error('That file is not an image.');
    return page(
      'Your crop',
      html`<div class="row">
          ${figure(results.cropped[0], 'Full size')} ${figure(results.thumb[0], 'Thumbnail')}
        </div>
        <p><a href="/">Crop another</a></p>`,
    );
  },
});
