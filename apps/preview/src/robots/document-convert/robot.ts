import { createReadStream } from 'node:fs';
import { AssemblyError, type documentConvert } from '@millrace/assembly';
import { blameFile, isPlainText, readCues, readText, writeSrt, writeVtt } from '@millrace/media';
import type { NewFile, Robot, RobotRun } from '@millrace/worker';
import { convertWithOffice } from '../../document/libreoffice.ts';
import { readHtml } from '../../webpage/load.ts';
import { formatOf, MIME_OF, officeTarget, type Format } from './formats.ts';
import { markdownToHtml } from './markdown.ts';
import { officeInputOf } from './office-input.ts';
import type { Params } from './params.ts';
import { printToPdf } from './print.ts';

type Conversion = () => Promise<NewFile['content']>;

const convertDocument: Robot<typeof documentConvert> = async (run) => {
  const { file, params } = run;
  const format = formatOf(params.format);
  // The old PowerPoint formats share one type.
  const isAlready = format && file.mime === MIME_OF[format] && !['pot', 'pps'].includes(format);
  if (isAlready) return [{ pass: file }];

  const conversion = format && conversionTo(format, run);
  if (!format || !conversion) {
    throw new AssemblyError(
      'DOCUMENT_CONVERT_UNSUPPORTED_CONVERSION',
      `${JSON.stringify(file.name)} (${file.mime ?? 'of unknown type'}) can't be converted to ${params.format}.`,
    );
  }
  const content = await conversion().catch(blameFile(file, "can't be converted"));
  return [{ name: `${file.basename}.${format}`, mime: MIME_OF[format], content }];
};

function conversionTo(format: Format, run: RobotRun<Params>): Conversion | null {
  const { file, params } = run;
  if (format === 'srt' || format === 'vtt') {
    const isSubtitles = file.mime === MIME_OF.srt || file.mime === MIME_OF.vtt;
    const write = format === 'srt' ? writeSrt : writeVtt;
    return isSubtitles ? async () => Buffer.from(write(await readCues(file, run.warn))) : null;
  }
  if (file.mime === 'text/html' && format === 'pdf') {
    return async () => printToPdf(run, await readHtml(file));
  }
  if (file.mime === 'text/markdown' && (format === 'pdf' || format === 'html')) {
    return async () => {
      const body = await markdownToHtml(file, params);
      return format === 'html' ? body : printToPdf(run, { body, contentType: 'text/html' });
    };
  }
  if (format === 'txt' && isPlainText(file) && file.mime !== 'text/html') {
    return () => Promise.resolve(inUtf8(readText(file)));
  }
  const input = officeInputOf(run);
  const target = input && officeTarget(input.family, format);
  if (!input || !target) return null;
  return async () => createReadStream(await convertWithOffice(run, await input.prepare(), target));
}

async function* inUtf8(text: AsyncIterable<string>): AsyncGenerator<Buffer> {
  for await (const piece of text) yield Buffer.from(piece);
}

export default convertDocument;
