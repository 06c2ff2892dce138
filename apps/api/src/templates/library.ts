import { metaSchema } from '@millrace/assembly';
import type { Bus, Mirror } from '@millrace/bus';
import { z } from 'zod';
import { Shelf, shelvedSchema } from './shelf.ts';

const templateSchema = shelvedSchema.extend({
  content: metaSchema,
  requiresSignature: z.boolean(),
});
export type Template = z.infer<typeof templateSchema>;

const credentialSchema = shelvedSchema.extend({ type: z.string(), content: metaSchema });
export type Credential = z.infer<typeof credentialSchema>;

export const TEMPLATES = { name: 'templates', schema: templateSchema };
export const CREDENTIALS = { name: 'credentials', schema: credentialSchema };

/** A write for each assembly would be dear, and nobody reads `last_used` to the second. */
const USE_PRECISION_MS = 60_000;

/** The templates and template credentials of all workspaces. */
export class Library {
  private constructor(
    readonly templates: Shelf<Template>,
    readonly credentials: Shelf<Credential>,
    private readonly uses: Mirror<number>,
  ) {}

  static async open(bus: Bus): Promise<Library> {
    const [templates, credentials, uses] = await Promise.all([
      bus.mirror(TEMPLATES),
      bus.mirror(CREDENTIALS),
      bus.mirror({ name: 'template_uses', schema: z.number() }),
    ]);
    return new Library(
      new Shelf(templates, { noun: 'template', notFound: 'TEMPLATE_NOT_FOUND' }),
      new Shelf(credentials, {
        noun: 'template credentials',
        notFound: 'TEMPLATE_CREDENTIALS_NOT_READ',
      }),
      uses,
    );
  }

  lastUseOf(templateId: string): Promise<number | null> {
    return this.uses.get(templateId);
  }

  async noteUse(templateId: string): Promise<void> {
    const now = Date.now();
    if (now - ((await this.lastUseOf(templateId)) ?? 0) > USE_PRECISION_MS)
      await this.uses.put(templateId, now);
  }
}
