import { UPDATES_PATH } from '@millrace/assembly';
import { Controller, Get, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Histories } from '../assemblies/histories.ts';
import { StatusView } from '../assemblies/status-view.ts';
import { queryText } from '../http/query.ts';
import { UpdateFeed } from './update-feed.ts';
import { UpdateStream } from './update-stream.ts';

@Controller(UPDATES_PATH)
export class UpdatesController {
  constructor(
    private readonly histories: Histories,
    private readonly view: StatusView,
  ) {}

  @Get()
  async listen(@Req() request: Request, @Res() response: Response): Promise<void> {
    const id = queryText(request, 'assembly') ?? '';
    await this.histories.get(id);
    const follower = this.histories.follow(id);
    response.once('close', () => {
      follower.close();
    });
    if (response.closed) follower.close();
    await follower.catchUp();

    const feed = new UpdateFeed(follower.history, this.view.describe, request.get('last-event-id'));
    // A 204 is what tells an EventSource to stop reconnecting.
    if (feed.isOver) return void response.status(204).end();
    const stream = new UpdateStream(response, follower.history, feed);
    follower.on('change', stream.flush);
    stream.flush();
    await follower.until(() => false);
    stream.close();
  }
}
