import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { escapeMarkup } from './markup.ts';

const require = createRequire(import.meta.url);

/** The file of one of the faces that Millrace ships. */
export function robotoFile({ isBold = false, isItalic = false }): string {
  const face = `${isBold ? '700Bold' : '400Regular'}${isItalic ? '_Italic' : ''}`;
  return require.resolve(`@expo-google-fonts/roboto/${face}/Roboto_${face}.ttf`);
}

export const ROBOTO_BOLD = robotoFile({ isBold: true });

const SYSTEM_CONFIGS = ['/etc', '/usr/local/etc', '/opt/homebrew/etc'].map((folder) =>
  join(folder, 'fonts/fonts.conf'),
);

let isPrepared = false;

/**
 * Call before drawing text. A slim container has no fontconfig file, and fontconfig then complains
 * on stderr and draws an SVG's letters as boxes. This gives it a file that lists Roboto.
 */
export function prepareFonts(): void {
  if (isPrepared) return;
  // On macOS Pango would ask CoreText, which doesn't see a font that is given as a file.
  process.env.PANGOCAIRO_BACKEND ??= 'fontconfig';
  const { FONTCONFIG_FILE: file, FONTCONFIG_PATH: folder } = process.env;
  const configs = folder
    ? folder.split(':').map((path) => join(path, 'fonts.conf'))
    : SYSTEM_CONFIGS;
  if (!file && !configs.some(existsSync)) process.env.FONTCONFIG_FILE = writeConfig();
  isPrepared = true;
}

function writeConfig(): string {
  const folder = mkdtempSync(join(tmpdir(), 'millrace-fonts-'));
  process.once('exit', () => {
    rmSync(folder, { recursive: true, force: true });
  });
  const path = join(folder, 'fonts.conf');
  const fonts = `<dir>${escapeMarkup(dirname(ROBOTO_BOLD))}</dir>`;
  writeFileSync(
    path,
    `<fontconfig>${fonts}<cachedir>${escapeMarkup(folder)}</cachedir></fontconfig>`,
  );
  return path;
}
