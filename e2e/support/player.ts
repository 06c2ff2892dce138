import { join } from 'node:path';
import { REPOSITORY } from '@millrace/testing';

/**
 * A page at `home` in which hls.js plays `url` from its first variant. Its scripts see `video`, `hls`
 * and `failures`, the fatal errors so far.
 */
export async function openPlayer(browser, home, url) {
  const page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  await page.goto(home);
  await page.addScriptTag({ path: join(REPOSITORY, 'node_modules/hls.js/dist/hls.min.js') });
  await page.evaluate(`
    window.video = document.body.appendChild(document.createElement('video'));
    video.muted = true;
    window.hls = new Hls();
    window.failures = [];
    hls.on(Hls.Events.ERROR, (_, { fatal, details }) => fatal && failures.push(details));
    hls.on(Hls.Events.MANIFEST_PARSED, () => { hls.currentLevel = 0; video.play(); });
    hls.loadSource(${JSON.stringify(url)});
    hls.attachMedia(video);`);
  return page;
}
