import { z } from 'zod';
import { hexColor } from './color-params.ts';
import { defineRobot } from './definition.ts';
import { decimal, flag, integer } from './params.ts';

const MAX_SECONDS = 1_000_000;
const MAX_HERTZ = 384_000;

const STYLE_NUMBERS: Readonly<Record<string, string>> = { 0: 'v0', 1: 'v1', 2: 'v1' };

const style = z.preprocess(
  (value) => (/^\d$/.test(String(value)) ? (STYLE_NUMBERS[String(value)] ?? value) : value),
  z.enum(['v0', 'v1', 'spectrogram']),
);

const COLOR_MAPS = [
  ...['viridis', 'plasma', 'magma', 'cividis', 'cool', 'rainbow', 'moreland', 'nebulae'],
  ...['fire', 'fiery', 'fruit', 'green', 'terrain', 'intensity', 'channel'],
] as const;

export const audioWaveform = defineRobot({
  name: '/audio/waveform',
  summary: 'Draws the waveform or the spectrogram of a sound, or gives its peaks as JSON.',
  service: 'preview',
  takes: 'one',
  accepts: ['audio', 'video'],
  params: z.object({
    format: z.enum(['image', 'json']).default('image').describe('A PNG, or the peaks as JSON.'),
    width: integer(1, 25_000).default(256).describe('The width in pixels, or the count of peaks.'),
    height: integer(1, 5000).default(64).describe('The height, in pixels.'),
    style: style
      .default('v0')
      .describe(
        '`v0` and `v1`, also written 0 and 1, draw the same waveform. `spectrogram` draws frequencies over time.',
      ),
    background_color: hexColor().default('#00000000').describe('The colour behind the waveform.'),
    center_color: hexColor()
      .default('#000000ff')
      .describe("The gradient's colour along the middle."),
    outer_color: hexColor()
      .default('#000000ff')
      .describe("The gradient's colour at the top and the bottom."),
    antialiasing: flag().default(false).describe("Smooths the waveform's edges."),
    start: decimal(0, MAX_SECONDS).default(0).describe('Where in the sound to start, in seconds.'),
    end: decimal(0, MAX_SECONDS).default(0).describe('Where to stop, in seconds. 0 is the end.'),
    amplitude_scale: decimal(0.001, 1000)
      .default(1)
      .describe('A factor for every peak. At 1, full scale fills the height.'),
    waveform_style: z
      .enum(['normal', 'bars'])
      .default('normal')
      .describe('One shape, or a row of bars.'),
    bar_width: integer(1, 1000).default(8).describe('The width of a bar, in pixels.'),
    bar_gap: integer(0, 1000).default(4).describe('The space between bars, in pixels.'),
    bar_style: z.enum(['square', 'rounded']).default('square').describe("A bar's ends."),
    no_axis_labels: flag().optional().describe('Changes nothing: no picture has axis labels.'),
    compression: integer(-1, 9)
      .default(-1)
      .describe("The PNG's compression, from 0 for none to 9. -1 is the usual 6."),
    color_map: z.enum(COLOR_MAPS).default('viridis').describe("A spectrogram's colours."),
    frequency_scale: z
      .enum(['linear', 'logarithmic'])
      .default('logarithmic')
      .describe('How a spectrogram spaces its frequencies.'),
    frequency_min: integer(0, MAX_HERTZ)
      .default(0)
      .describe("A spectrogram's lowest frequency, in hertz."),
    frequency_max: integer(1, MAX_HERTZ)
      .optional()
      .describe("A spectrogram's highest frequency, in hertz. By default half the sample rate."),
    gain: decimal(0, 128).default(1).describe("A factor for a spectrogram's intensity."),
    orientation: z
      .enum(['horizontal', 'vertical'])
      .default('horizontal')
      .describe('The direction in which time runs in a spectrogram.'),
  }),
  unsupported: {
    split_channels: 'All channels make one picture.',
    zoom: '`start`, `end` and `width` set the scale.',
    pixels_per_second: '`start`, `end` and `width` set the scale.',
    bits: 'Peaks in JSON are numbers from 0 to 1.',
    colors: 'There are no colour schemes: set each colour.',
    border_color: 'No picture has a border.',
    axis_label_color: 'No picture has axis labels.',
    with_axis_labels: 'No picture has axis labels.',
    legend: 'A spectrogram has no legend.',
    ffmpeg: 'Prepare the sound in an `/audio/encode` step.',
  },
});
