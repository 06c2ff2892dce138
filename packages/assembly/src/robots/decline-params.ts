import { flag, text } from './params.ts';

/** What a robot that may decline a file does then. */
export const declineParams = {
  error_on_decline: flag().default(false).describe('Whether a declined file fails the assembly.'),
  error_msg: text()
    .default('One of your files was declined')
    .describe("That failure's message, which the uploader sees."),
};
