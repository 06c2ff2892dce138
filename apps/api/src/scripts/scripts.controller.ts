import { fileURLToPath } from 'node:url';
import { Controller, Get, NotFoundException, Param, Res } from '@nestjs/common';
import type { Response } from 'express';

/** The bundle of `@millrace/browser` behind each public name. */
const BUNDLES = new Map([
  ['jquery.transloadit2-latest.js', 'jquery-plugin.js'],
  ['jquery.transloadit2-v2-latest.js', 'jquery-plugin.js'],
  ['uploader.js', 'uploader.js'],
]);

/** The form uploader, for pages on any origin. */
@Controller('js')
export class ScriptsController {
  @Get(':name')
  script(@Param('name') name: string, @Res() response: Response): void {
    const bundle = BUNDLES.get(name);
    if (!bundle) throw new NotFoundException();
    response.sendFile(fileURLToPath(import.meta.resolve(`@millrace/browser/${bundle}`)), {
      // Short, because the names stay the same from one version to the next.
      maxAge: '10m',
      // The install folder may lie under one whose name starts with a dot.
      dotfiles: 'allow',
      headers: {
        'Cross-Origin-Resource-Policy': 'cross-origin',
        'X-Content-Type-Options': 'nosniff',
      },
    });
  }
}
