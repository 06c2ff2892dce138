import { fileURLToPath } from 'node:url';
import { configuredKey, secretFileOf } from '@millrace/accounts';
import type { Stack } from './stack/stack.ts';
import { shellQuote } from './wording.ts';

const SAMPLE = fileURLToPath(new URL('../../../examples/media/landscape.jpg', import.meta.url));

export async function banner(
  { url, settings, loginLink }: Stack,
  services: readonly string[],
  isDev: boolean,
): Promise<string> {
  if (!url) return `Millrace is running: ${services.join(', ')}`;
  const { key } = await configuredKey(settings);
  const params = { auth: { key }, steps: { preview: { robot: '/file/preview' } } };
  const curl = [
    `curl ${shellQuote(`${url}/assemblies?wait=true`)}`,
    `--form-string ${shellQuote(`params=${JSON.stringify(params)}`)}`,
    `-F ${shellQuote(`file=@"${SAMPLE}"`)}`,
  ];
  const link = isDev ? await loginLink?.() : undefined;
  return [
    '',
    `Millrace is running: ${services.join(', ')}`,
    '',
    `  URL     ${url}`,
    `  Key     ${key}`,
    `  Secret  in ${secretFileOf(settings) ?? 'MILLRACE_AUTH_SECRET'}`,
    '',
    link ? 'Open the console. This link logs you in, once, within an hour:' : 'The console is at:',
    '',
    `  ${link ?? `${url}/console/`}`,
    '',
    'Try the API:',
    '',
    `  ${curl.join(' \\\n    ')}`,
    '',
  ].join('\n');
}
