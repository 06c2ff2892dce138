import { z } from 'zod';

/** The order to tell a receiver about an assembly that has ended. */
export const notificationSchema = z.object({
  id: z.string(),
  assemblyId: z.string(),
  /** In place of the assembly's own `notify_url`, for this delivery only. */
  url: z.string().optional(),
});
export type Notification = z.infer<typeof notificationSchema>;

export const NOTIFICATION_OMISSIONS = [
  'without_uploads',
  'without_results',
  'without_upload_meta_data',
  'without_result_meta_data',
  'without_params',
] as const;
