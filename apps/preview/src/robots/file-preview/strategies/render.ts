import { MediaError, probeDeadline, type Size } from '@millrace/media';
import { visit } from '../../../webpage/browser.ts';
import { readHtml } from '../../../webpage/load.ts';
import type { Strategy } from '../strategy.ts';
import { finishPicture } from './page-finish.ts';

/** Wide enough for a desktop layout, and no wider, so that text survives the shrinking. */
const WINDOW_WIDTH = 1024;
const WINDOW_HEIGHT = { min: 400, max: 2048 };
const MAX_DEVICE_SCALE = 3;

export const render: Strategy = async (run) => {
  const { file, params, limits } = run;
  if (file.mime !== 'text/html') throw new MediaError('the file is not a web page');
  if (file.size === 0) throw new MediaError('the file is empty');
  const { width, zoom } = params;
  const deviceScaleFactor = zoom ? Math.min(MAX_DEVICE_SCALE, Math.ceil(width / WINDOW_WIDTH)) : 1;
  const screenshot = await visit(run, {
    html: await readHtml(file),
    screen: { viewport: windowFor(params), deviceScaleFactor },
    deadline: probeDeadline(limits),
    capture: (page) => page.screenshot({ animations: 'disabled' }),
  });
  return finishPicture(screenshot, run);
};

/** A page has no shape of its own, so the window takes the preview's. */
function windowFor({ width, height }: Size): Size {
  const wanted = Math.round((WINDOW_WIDTH * height) / width);
  return {
    width: WINDOW_WIDTH,
    height: Math.min(WINDOW_HEIGHT.max, Math.max(WINDOW_HEIGHT.min, wanted)),
  };
}
