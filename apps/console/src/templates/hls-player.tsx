import Hls from 'hls.js';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { SelectField } from '../ui/field.tsx';
import { Notice } from '../ui/states.tsx';

const AUTOMATIC = ['-1', 'Automatic'] as const;
const REFUSED =
  'A link in the playlist was refused. If the template requires a signature, set "sign_urls_for" on its /video/ondemand step.';

export default function HlsPlayer({ url }: { url: string }): ReactNode {
  const video = useRef<HTMLVideoElement>(null);
  const player = useRef<Hls>(null);
  const [variants, setVariants] = useState<[string, string][]>([]);
  const [failure, setFailure] = useState<string>();

  useEffect(() => {
    if (!video.current) return undefined;
    // A browser starts a video by itself only while it is in view.
    video.current.scrollIntoView({ block: 'center' });
    // An older iPhone has no media source, and plays HLS by itself.
    if (!Hls.isSupported()) {
      video.current.src = url;
      return undefined;
    }
    // The page's policy admits no worker. Whatever is buffered gets encoded, so that is kept short.
    const hls = new Hls({ enableWorker: false, maxBufferLength: 12, maxMaxBufferLength: 12 });
    hls.on(Hls.Events.MANIFEST_PARSED, (_, { levels }) => {
      setVariants(
        levels.map(({ height, bitrate }, index) => [
          String(index),
          `${height}p, ${Math.round(bitrate / 1000)} kbit/s`,
        ]),
      );
    });
    hls.on(Hls.Events.ERROR, (_, { fatal, error, response }) => {
      if (fatal) setFailure(response?.code === 403 ? REFUSED : error.message);
    });
    hls.loadSource(url);
    hls.attachMedia(video.current);
    player.current = hls;
    return () => hls.destroy();
  }, [url]);

  const choose = (level: number): void => {
    if (player.current) player.current.currentLevel = level;
  };
  return (
    <>
      <video ref={video} className="player" controls autoPlay muted playsInline />
      {failure && (
        <Notice tone="bad" title="Playback stopped">
          {failure}
        </Notice>
      )}
      {variants.length > 1 && (
        <SelectField
          label="Variant"
          options={[AUTOMATIC, ...variants]}
          onChange={({ target }) => choose(Number(target.value))}
        />
      )}
    </>
  );
}
