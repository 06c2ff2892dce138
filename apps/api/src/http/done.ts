/** What a management route says when it has done its work. */
export interface Done {
  ok: string;
  message: string;
}
