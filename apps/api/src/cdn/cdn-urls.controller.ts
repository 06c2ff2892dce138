import { integer, text } from '@millrace/assembly';
import { Controller, HttpCode, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import { z } from 'zod';
import { Management } from '../auth/management.ts';
import type { Done } from '../http/done.ts';
import { PublicUrl } from '../http/public-url.ts';
import { CDN_PATH, pathOf, sorted, textOf, withoutProof } from './address.ts';
import { Gate } from './gate.ts';
import { proofFor } from './signed-url.ts';

const TEN_YEARS_SECONDS = 3650 * 24 * 3600;

export const cdnUrlParamsSchema = z.object({
  template: z.string().describe('The name or id of a template with a `/file/serve` step.'),
  input: text().default('').describe('Becomes `${fields.input}`.'),
  query: z
    .record(z.string(), z.union([text(), z.array(text())], 'text or an array of it'))
    .default({})
    .describe('The other fields.'),
  expires_in: integer(1, TEN_YEARS_SECONDS)
    .optional()
    .describe('Seconds that the signature lasts. Without it, the URL is not signed.'),
});

/** For callers that hold a bearer token and no secret to sign with. */
@Controller('cdn_urls')
export class CdnUrlsController {
  constructor(
    private readonly management: Management,
    private readonly gate: Gate,
    private readonly publicUrl: PublicUrl,
  ) {}

  @Post()
  @HttpCode(200)
  async create(@Req() request: Request): Promise<Done & { url: string }> {
    const caller = await this.management.admit(request, 'smart_cdn:sign');
    const { template, input, query, expires_in: seconds } = caller.read(cdnUrlParamsSchema);
    await this.gate.servingTemplate(caller.workspace, template);
    const path = pathOf({ workspace: caller.workspace, template, input: input.toWellFormed() });
    const pairs = Object.entries(query).flatMap(([name, values]) =>
      [values].flat().map((value) => [name, value] as const),
    );
    const fields = sorted(withoutProof(pairs));
    const proof = seconds ? proofFor(path, fields, caller.key, Date.now() + seconds * 1000) : [];
    const search = textOf([...fields, ...proof]);
    const url = `${this.publicUrl.value}${CDN_PATH}${path}${search && `?${search}`}`;
    return { ok: 'CDN_URL_CREATED', message: 'The URL was made.', url };
  }
}
