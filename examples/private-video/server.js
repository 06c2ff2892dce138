// Videos that only signed-in viewers can watch. Nothing is encoded until a player asks for it.
import { randomUUID } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { html, page } from '../support/html.js';
import * as millrace from '../support/millrace.js';
import * as site from '../support/site.js';

const PLANS = { Basic: '360p', Premium: '360p,720p' };
const FOLDER = process.env.VIDEOS ?? fileURLToPath(new URL('videos', import.meta.url));
const VIDEOS = readdirSync(FOLDER).filter((name) => /\.(mp4|m4v|mov|mkv|webm)$/i.test(name));

// Only Millrace may read the originals. With a bucket, this would be an `/s3/import` step.
const originToken = `Bearer ${randomUUID()}`;
const templateId = await millrace.saveTemplate('example-private-video', {
  steps: {
    original: {
      robot: '/http/import',
      url: `${site.url}/original?video=\${fields.input}`,
      headers: [`Authorization: ${originToken}`],
      return_file_stubs: true,
    },
    vod: {
      robot: '/video/ondemand',
      use: 'original',
      variants: { '360p': { preset: 'hls/360p' }, '720p': { preset: 'hls/720p' } },
      enabled_variants: '${fields.variants}',
      // The links in the playlists must last for the whole viewing.
      sign_urls_for: 4 * 3600,
    },
    served: { robot: '/file/serve', use: 'vod' },
  },
});

/** In place of your login: each session's plan. */
const sessions = new Map();
const sessionOf = (request) => /\bviewer=([\w-]+)/.exec(request.headers.get('cookie'))?.[1];

const signInPage = () =>
  page(
    'Members only',
    html`<p>Sign in to watch. Basic plays in 360p, and Premium also in 720p.</p>
      <form action="/sign-in" method="POST" class="row">
        <button name="plan" value="Premium">Sign in as Premium</button>
        <button name="plan" value="Basic" class="plain">Sign in as Basic</button>
      </form>`,
  );

function playerPage(plan, video) {
  // The plan's variants are under the signature, so a viewer can't add one.
  const playlist = millrace.signCdnUrl(templateId, video, { variants: PLANS[plan] }, 10 * 60);
  const links = VIDEOS.map((name, index) => html`<a href="/?video=${index}">${name}</a>`);
  return page(
    VIDEOS[video],
    html`<p>Your ${plan} plan has ${PLANS[plan].replace(',', ' and ')}. <output></output></p>
      <video controls playsinline data-playlist="${playlist}"></video>
      ${VIDEOS.length > 1 ? html`<nav class="row">${links}</nav>` : ''}
      <form action="/sign-out" method="POST"><button class="plain">Sign out</button></form>
      <script src="/hls.js"></script>
      <script type="module" src="/player.js"></script>`,
  );
}

site.serve({
  'GET /hls.js': site.file(import.meta.resolve('hls.js/dist/hls.light.min.js')),
  'GET /player.js': site.file(import.meta.resolve('./public/player.js')),

  'GET /': (request, query) => {
    const plan = sessions.get(sessionOf(request));
    if (!plan) return signInPage();
    const video = Number(query.get('video'));
    return VIDEOS[video] ? playerPage(plan, video) : page('No such video', '', 404);
  },

  'POST /sign-in': async (request) => {
    const session = randomUUID();
    sessions.set(
      session,
      (await request.formData()).get('plan') === 'Premium' ? 'Premium' : 'Basic',
    );
    return site.redirect('/', { 'Set-Cookie': `viewer=${session}; HttpOnly; SameSite=Lax` });
  },

  'POST /sign-out': (request) => {
    sessions.delete(sessionOf(request));
    return site.redirect('/');
  },

  'GET /original': (request, query) => {
    if (request.headers.get('authorization') !== originToken) return page('Private', '', 403);
    const name = VIDEOS[Number(query.get('video'))];
    return site.file(pathToFileURL(join(FOLDER, name)))(request);
  },
});
