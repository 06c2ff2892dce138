import { formatFilterGraph, OptionRefusal, parseFilterGraph, type Filter } from './filter-graph.ts';
import { words } from './words.ts';

const ON_SOUND = words(`
  acompressor acontrast acopy acrossfade acrusher adeclick adeclip adelay aecho aemphasis aeval
  aevalsrc aexciter afade afftdn afftfilt aformat afreqshift agate alimiter allpass aloop amerge
  amix anequalizer anlmdn anoisesrc anull anullsink anullsrc apad aphaser apulsator aresample
  areverse aselect asetnsamples asetpts asetrate asettb asoftclip asplit asubboost atempo atrim
  bandpass bandreject bass biquad channelmap channelsplit chorus compand compensationdelay
  crossfeed crystalizer dcshift deesser dynaudnorm earwax equalizer extrastereo flanger haas
  highpass highshelf join loudnorm lowpass lowshelf mcompand pan rubberband sidechaincompress
  sidechaingate silenceremove sine speechnorm stereotools stereowiden superequalizer treble
  tremolo vibrato volume
`);
const ON_PICTURES = words(`
  alphaextract alphamerge atadenoise avgblur bilateral blend boxblur bwdif cas chromahold
  chromakey chromashift colorbalance colorchannelmixer colorcontrast colorcorrect colorhold
  colorize colorkey colorlevels colormatrix colorspace colortemperature convolution copy
  crop deband deblock decimate deflicker dejudder delogo despill detelecine dilation drawbox
  drawgrid edgedetect eq erosion exposure extractplanes fade field fieldmatch fieldorder
  fillborders format fps framerate framestep gblur geq gradfun histeq hflip hqdn3d hstack hue
  huesaturation interlace lagfun lenscorrection loop lumakey lut lutrgb lutyuv median
  minterpolate monochrome mpdecimate negate nlmeans noise normalize null nullsink overlay
  pad palettegen perspective pixelize premultiply pullup reverse rgbashift rotate scale scale2ref
  scroll select separatefields setdar setfield setparams setpts setrange setsar settb shear
  smartblur sobel split stereo3d tblend telecine thumbnail tile tinterlace tmix tonemap tpad
  transpose trim unpremultiply unsharp v360 vflip vibrance vignette vstack w3fdif xfade xstack
  yadif zoompan zscale
`);
/** They draw a sound, or start from nothing. */
const TO_PICTURES = words(`
  avectorscope showfreqs showspectrum showspectrumpic showvolume showwaves showwavespic
  color nullsrc
`);

/** None of these has an option that names a file, a URL, a socket, a device or a plugin. */
const HARMLESS = new Set([...ON_SOUND, ...ON_PICTURES, ...TO_PICTURES, 'concat']);

/**
 * Filters that also have options for files. Each entry lists the others: those that may be given by
 * position, in their order, and then those that need their name.
 */
const GUARDED = new Map(
  Object.entries({
    curves: ['preset', 'master m red r green g blue b all interp'],
    deshake: ['x y w h rx ry edge blocksize contrast search', ''],
    firequalizer: ['gain gain_entry', 'delay accuracy wfunc fixed multi zero_phase scale'],
    paletteuse: ['dither bayer_scale diff_mode', 'new alpha_threshold'],
    selectivecolor: [
      'correction_method reds yellows greens cyans blues magentas whites neutrals blacks',
      '',
    ],
    drawtext: [
      '',
      `text font fontsize fontcolor fontcolor_expr alpha x y box boxcolor boxborderw boxw boxh
       borderw bordercolor shadowx shadowy shadowcolor line_spacing text_align y_align tabsize
       expansion fix_bounds start_number text_shaping timecode timecode_rate tc24hmax rate r`,
    ],
  }).map(([name, [positional = '', named = '']]) => [
    name,
    {
      positions: positional ? words(positional).length : 0,
      keys: new Set(words(`${positional} ${named} enable`)),
    },
  ]),
);

/** Known ones, for a refusal that says why. */
const OPENERS = new Set(
  words(`
    ametadata amovie arnndn asendcmd asr ass azmq cellauto cover_rect derain dnn_classify dnn_detect
    dnn_processing fieldhint find_rect flite frei0r frei0r_src ladspa libplacebo libvmaf life lut1d
    lut3d lv2 metadata movie nnedi ocr psnr removelogo sendcmd showcqt signature sofalizer sr ssim
    subtitles vidstabdetect vidstabtransform vmafmotion zmq
  `),
);

export const OPENS_NOTHING = 'nothing that names a file, a URL or a socket';

export function takesPictures({ name }: Filter): boolean {
  return ON_PICTURES.includes(name) || (GUARDED.has(name) && name !== 'firequalizer');
}

export function givesPictures(filter: Filter): boolean {
  return takesPictures(filter) || TO_PICTURES.includes(filter.name);
}

/** The graph as ffmpeg is to get it. It throws an `OptionRefusal`. */
export function admitFilterGraph(written: string): string {
  const graph = parseFilterGraph(written);
  for (const filter of graph.flat()) judge(filter);
  return formatFilterGraph(graph);
}

function judge({ name, options }: Filter): void {
  if (OPENERS.has(name)) throw new OptionRefusal(`${OPENS_NOTHING}, as the filter "${name}" can`);
  const guarded = GUARDED.get(name);
  if (!guarded && !HARMLESS.has(name)) {
    throw new OptionRefusal(
      `filters that are known to open no file or URL, which "${name}" is not`,
    );
  }
  for (const [position, { key, value }] of options.entries()) {
    // From ffmpeg 7 on, `/key=path` reads the value from a file.
    const isAllowed =
      key === null
        ? position < (guarded?.positions ?? Infinity)
        : !key.includes('/') && (guarded?.keys.has(key) ?? true);
    if (!isAllowed) {
      const option = key === null ? 'an unnamed option' : `the option "${key}"`;
      throw new OptionRefusal(`${OPENS_NOTHING}, as ${option} of the filter "${name}" may`);
    }
    // A fontconfig pattern has a `file` property.
    if (key === 'font' && !/^[\p{L}\p{N} -]+$/u.test(value)) {
      throw new OptionRefusal(`${OPENS_NOTHING}: a "font" is the name of a family`);
    }
  }
}
