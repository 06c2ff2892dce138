// A form whose photos go straight to Millrace. This back end only signs, and receives the results.
import { figure, html, page } from '../support/html.js';
import * as millrace from '../support/millrace.js';
import * as site from '../support/site.js';

const steps = {
  photos: {
    robot: '/file/filter',
    use: ':original',
    accepts: [['${file.mime}', 'regex', '^image/']],
    error_on_decline: true,
    error_msg: 'Only images can be uploaded here.',
  },
  thumbs: { robot: '/image/resize', use: 'photos', width: 300, height: 200 },
};

site.serve({
  'GET /jquery.js': site.file(import.meta.resolve('jquery')),
  'GET /signature': () => Response.json(millrace.sign({ steps })),

  'GET /': () =>
    page(
      'Share your photos',
      html`<p>They are uploaded and resized before this form is submitted.</p>
        <form id="upload-form" action="/uploads" enctype="multipart/form-data" method="POST">
          <label>Album <input type="text" name="album" value="Holidays" required /></label>
          <label
            >Photos <input type="file" name="photos" accept="image/*" multiple required
          /></label>
          <button>Upload</button>
        </form>

        <script src="/jquery.js"></script>
        <script src="${millrace.url}/js/jquery.transloadit2-latest.js"></script>
        <script>
          $('#upload-form').transloadit({ wait: true, sign: () => $.getJSON('/signature') });
        </script>`,
    ),

  // The form arrives without its files. An app would keep the results' URLs in its database, with
  // a store step so that they last.
  'POST /uploads': async (request) => {
    const form = await request.formData();
    const { results } = await millrace.assemblyOf(form);
    const thumbs = results.thumbs.map((thumb) => figure(thumb, thumb.original_name));
    return page(
      form.get('album'),
      html`<div class="row">${thumbs}</div>
        <p><a href="/">Upload more</a></p>`,
    );
  },
});
