import type { AvInput, Encoding } from '@millrace/media';
import { audioFilterArgs, mapArgs } from '../ffmpeg/args.ts';
import { encodeFile, type EncodedFile } from '../ffmpeg/run-encode.ts';
import type { AnyRun } from '../run.ts';
import type { OpenFile } from '../sources.ts';

/** One file's sound with its tags, and its video if `encoding` has any. It rejects with a `MediaError`. */
export function convert(
  run: AnyRun,
  source: OpenFile,
  encoding: Encoding,
  cover: AvInput | null,
): Promise<EncodedFile> {
  const { video, audio, maps, muxer, options } = encoding;
  const coverStream = `v:${video ? 1 : 0}`;
  const coverArgs = [
    ...['-map', '1:v', '-c:v', 'copy', `-disposition:${coverStream}`, 'attached_pic'],
    ...[`-metadata:s:${coverStream}`, 'comment=Cover (front)'],
  ];
  const own = [...(video ? ['0:V:0'] : []), '0:a:0'];
  const hasStreamTags = source.container === 'ogg' && !options.has('map_metadata');
  const args = [
    ...mapArgs(maps.length > 0 ? maps : own),
    ...audioFilterArgs(audio),
    // Ogg keeps a song's tags on its stream, where other formats don't look for them.
    ...(hasStreamTags ? ['-map_metadata', '0:s:a:0'] : []),
    // Windows and many players read no later version.
    ...(muxer === 'mp3' && !options.has('id3v2_version') ? ['-id3v2_version', '3'] : []),
  ];
  const inputs = [source.input, ...(cover ? [cover] : [])];
  const command = { inputs, args, seconds: source.duration, basename: source.file.basename };
  return encodeFile(run, cover ? withVideoArgs(encoding, coverArgs) : encoding, command);
}

/** In place of the `-vn` that an encoding without a picture has. */
function withVideoArgs(encoding: Encoding, args: string[]): Encoding {
  const unfiltered = { size: null, frameRate: null, maxFrameRate: null, pixelFormat: '' };
  return { ...encoding, video: { ...unfiltered, codec: 'copy', args, filters: [] } };
}
