import { fileURLToPath } from 'node:url';
import { instructionsJsonSchema, type JsonObject } from '@millrace/assembly';
import { Controller, Get, Header, NotFoundException, Param, Res } from '@nestjs/common';
import type { Response } from 'express';
import { PublicUrl } from '../http/public-url.ts';
import { openApiDocument } from './openapi.ts';

const ASSETS = ['swagger-ui.css', 'swagger-ui-bundle.js'];

/** The API's description of itself. The page loads nothing from elsewhere. */
@Controller()
export class ReferenceController {
  constructor(private readonly publicUrl: PublicUrl) {}

  @Get('openapi.json')
  document(): JsonObject {
    return openApiDocument(this.publicUrl.value);
  }

  @Get('instructions.schema.json')
  instructions(): JsonObject {
    return { $schema: 'https://json-schema.org/draft/2020-12/schema', ...instructionsJsonSchema() };
  }

  @Get('docs')
  @Header('Content-Type', 'text/html; charset=utf-8')
  page(): string {
    const root = new URL(this.publicUrl.value).pathname.replace(/\/$/, '');
    return `<!doctype html>
<html lang="en">
<title>Millrace API</title>
<meta name="viewport" content="width=device-width">
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${root}/docs/swagger-ui.css">
<div id="api"></div>
<script src="${root}/docs/swagger-ui-bundle.js"></script>
<script>SwaggerUIBundle({ url: '${root}/openapi.json', dom_id: '#api', validatorUrl: null });</script>
</html>`;
  }

  @Get('docs/:name')
  asset(@Param('name') name: string, @Res() response: Response): void {
    if (!ASSETS.includes(name)) throw new NotFoundException();
    const path = fileURLToPath(import.meta.resolve(`swagger-ui-dist/${name}`));
    // The install folder may lie under one whose name starts with a dot.
    response.sendFile(path, { maxAge: '1d', dotfiles: 'allow' });
  }
}
