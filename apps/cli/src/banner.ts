import { fileURLToPath } from 'node:url';
import { configuredKey, secretFileOf } from '@millrace/accounts';
import type { Stack } from './stack/stack.ts';
import { shellQuote } from './wording.ts';

const SAMPLE = fileURLToPath(new URL('../../../examples/media/landscape.jpg', import.meta.url));

export async function banner(
  { url, settings }: Stack,
  services: readonly string[],
): Promise<string> {
  if (!url) return `Millrace is running: ${services.join(', ')}`;
  const { key } = await configuredKey(settings);
  const params = { auth: { key }, steps: { preview: { robot: '/file/preview' } } };
  const curl = [
    `curl ${shellQuote(`${url}/assemblies?wait=true`)}`,
    `--form-string ${shellQuote(`params=${JSON.stringify(params)}`)}`,
    `-F ${shellQuote(`file=@"${SAMPLE}"`)}`,
  ];
  return [
    '',
    `Millrace is running: ${services.join(', ')}`,
    '',
    `  URL     ${url}`,
    `  Key     ${key}`,
    `  Secret  in ${secretFileOf(settings) ?? 'MILLRACE_AUTH_SECRET'}`,
    '',
    'Try it:',
    '',
    `  ${curl.join(' \\\n    ')}`,
    '',
  ].join('\n');
}
