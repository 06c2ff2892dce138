import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { ToolMissingError } from '@millrace/media';

/** The commands that each may go by, and then where macOS keeps it. `millrace doctor` agrees. */
const PLACES = {
  LibreOffice: ['soffice', 'libreoffice', '/Applications/LibreOffice.app/Contents/MacOS/soffice'],
  Chromium: [
    'chromium',
    'chromium-browser',
    'google-chrome',
    '/Applications/Chromium.app/Contents/MacOS/Chromium',
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  ],
};

export function findProgram(name: keyof typeof PLACES): string {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const path = PLACES[name]
    .flatMap((place) => (place.startsWith('/') ? place : folders.map((dir) => join(dir, place))))
    .find(isExecutable);
  if (!path) throw new ToolMissingError(name);
  return path;
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
