import { OptionRefusal } from './filter-graph.ts';
import { OPENS_NOTHING } from './filters.ts';
import { words } from './words.ts';

/**
 * The settings of x264, x265 and SVT-AV1 that take no path. Left out among others: `stats`,
 * `dump-yuv`, `csv`, `cqm`, `scaling-list`, `analysis-save`, and `zones`, which nests more settings.
 */
const SETTINGS = new Set(
  words(`
    8x8dct amp analyse aq-mode aq-strength aud b-adapt b-bias b-intra b-pyramid bframe-bias bframes
    bitrate bluray-compat cabac cbqpoffs chroma-me chroma-qp-offset chromaloc colormatrix colorprim
    crf crf-max crf-min crqpoffs ctu cutree dct-decimate deblock direct direct-pred early-skip
    enable-overlays enable-qm enable-tf fast-decode fast-intra fast-pskip filler film-grain
    film-grain-denoise force-cfr frame-threads fullrange hdr hdr-opt hdr10 hdr10-opt high-tier hrd
    info interlaced intra-refresh ipratio irefresh-type keyint keyint-min level level-idc
    limit-modes limit-refs limit-sao log-level lookahead lookahead-slices lossless master-display
    max-cll max-merge mbr mbtree me me-range merange min-keyint mixed-refs nal-hrd nr open-gop
    opengop partitions pbratio pic-struct preset profile psy psy-rd psy-rdoq qcomp qm-max qm-min qp
    qpmax qpmin qpstep range ratetol rc rc-lookahead rd rdoq-level rect ref repeat-headers sao scd
    scenecut sliced-threads slices stitchable strict-cbr strong-intra-smoothing subme subq tbr tff
    bff tile-columns tile-rows transfer trellis tu-inter-depth tu-intra-depth tune vbv-bufsize
    vbv-init vbv-maxrate weightb weightp wpp
  `),
);

/** A list such as `keyint=48:no-scenecut`, as ffmpeg is to get it. It throws an `OptionRefusal`. */
export function admitEncoderParams(written: string): string {
  const settings = written.split(':').filter((setting) => setting.trim() !== '');
  return settings.map(admitSetting).join(':');
}

function admitSetting(setting: string): string {
  const [, name, value = '1'] = /^([\w-]+)(?:=([\w.,()+-]+))?$/.exec(setting.trim()) ?? [];
  const key = name?.replaceAll('_', '-');
  if (key && SETTINGS.has(key.replace(/^no-/, ''))) return `${key}=${value}`;
  const [shown] = setting.trim().split('=');
  throw new OptionRefusal(`${OPENS_NOTHING}, as the encoder's setting "${shown ?? ''}" may`);
}
