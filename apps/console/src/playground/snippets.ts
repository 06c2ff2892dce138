import type { JsonObject } from '@millrace/assembly';
import { formatInstructions } from '../format.ts';

export interface Call {
  url: string;
  key: string;
  instructions: JsonObject;
  fileNames: readonly string[];
  /** If the call must be signed, until when the signature is good. */
  signedUntil: Date | null;
}

const SECRET = 'MILLRACE_AUTH_SECRET';

function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

function indented(value: unknown, spaces: number): string {
  return formatInstructions(value).replaceAll('\n', `\n${' '.repeat(spaces)}`);
}

function paramsOf({ instructions: { auth, ...rest }, key, signedUntil }: Call): JsonObject {
  return { auth: { ...(auth as object), key, expires: signedUntil?.toISOString() }, ...rest };
}

export function curlSnippet(call: Call): string {
  const params = formatInstructions(paramsOf(call));
  const curl = (...fields: string[]): string =>
    [
      `curl ${shellQuote(`${call.url}/assemblies?wait=true`)}`,
      // In double quotes, curl takes commas and semicolons as part of the name.
      ...call.fileNames.map(
        (name) => `-F ${shellQuote(`file=@"${name.replace(/["\\]/g, '\\$&')}"`)}`,
      ),
      ...fields.map((field) => `--form-string ${field}`),
    ].join(' \\\n  ');
  if (!call.signedUntil) return curl(shellQuote(`params=${params}`));
  return `PARAMS=${shellQuote(params)}
SIGNATURE=$(printf %s "$PARAMS" | openssl dgst -sha384 -hmac "$${SECRET}" | sed 's/.* //')

${curl('"params=$PARAMS"', '"signature=sha384:$SIGNATURE"')}`;
}

export function nodeSnippet({ url, key, instructions, fileNames }: Call): string {
  const files = Object.fromEntries(fileNames.map((name, index) => [`file${index + 1}`, name]));
  return `// npm install transloadit@4
import { Transloadit } from 'transloadit';

const client = new Transloadit({
  endpoint: ${JSON.stringify(url)},
  authKey: ${JSON.stringify(key)},
  authSecret: process.env.${SECRET},
});

const status = await client.createAssembly({
  files: ${indented(files, 2)},
  params: ${indented(instructions, 2)},
  waitForCompletion: true,
});
console.log(JSON.stringify(status.results, null, 2));`;
}

export function uppySnippet(call: Call): string {
  const options = call.signedUntil
    ? `// Your back end signs the instructions, and answers { params, signature }.
  assemblyOptions: async () => (await fetch('/sign')).json(),`
    : `assemblyOptions: {
    params: ${indented(paramsOf(call), 4)},
  },`;
  return `// npm install @uppy/core @uppy/transloadit
import Uppy from '@uppy/core';
import Transloadit from '@uppy/transloadit';

const uppy = new Uppy().use(Transloadit, {
  service: ${JSON.stringify(call.url)},
  waitForEncoding: true,
  errorReporting: false,
  ${options}
});
uppy.on('transloadit:result', (step, file) => console.log(step, file.ssl_url));`;
}
