import type { IncomingMessage } from 'node:http';
import {
  assemblyScope,
  bindSteps,
  formatProblem,
  isObject,
  type AssemblyEvent,
  type FileRecord,
  type JsonObject,
  type Opened,
  type Started,
} from '@millrace/assembly';
import { Settings } from '@millrace/settings';
import { currentTraceHeaders } from '@millrace/telemetry';
import { Injectable } from '@nestjs/common';
import { PublicUrl } from '../http/public-url.ts';
import { Library } from '../templates/library.ts';
import { checkFileCount, type Order } from './orders.ts';

export interface Opening {
  id: string;
  parentId: string | null;
  at: number;
  bytesExpected: number | null;
}

/** What came with the request besides its params. */
export interface Contents {
  files: FileRecord[];
  formFields: JsonObject;
  expectedTusUploads: number;
  bytesReceived: number;
}

/** Makes the events that an assembly's log begins with. */
@Injectable()
export class Openings {
  constructor(
    private readonly settings: Settings,
    private readonly library: Library,
    private readonly publicUrl: PublicUrl,
  ) {}

  opened(
    request: IncomingMessage,
    order: Order,
    { id, parentId, at, bytesExpected }: Opening,
  ): Opened {
    const { key, params, template, isTrusted, maxFileBytes } = order;
    const {
      notify_url: url,
      notification_payload: omit,
      redirect_url: redirectUrl = null,
    } = order.instructions.options;
    const { region, uploadTimeoutMs } = this.settings;
    const publicUrl = this.publicUrl.value;
    return {
      type: 'opened',
      at,
      assembly: { id, workspace: key.workspace, authKey: key.key, region, parentId, publicUrl },
      client: {
        agent: request.headers['user-agent'] ?? null,
        ip: request.socket.remoteAddress ?? null,
        referer: request.headers.referer ?? null,
        sdk: request.headers['transloadit-client']?.toString() ?? null,
      },
      trace: currentTraceHeaders(),
      params,
      isTrusted,
      template,
      notify: url ? { url, omit } : null,
      redirectUrl,
      maxFileBytes,
      bytesExpected,
      uploadDeadline: at + uploadTimeoutMs,
    };
  }

  async started(
    { assembly }: Opened,
    order: Order,
    contents: Contents,
  ): Promise<[Started, AssemblyEvent]> {
    const { instructions, template, params, maxFiles } = order;
    const { files, formFields, expectedTusUploads, bytesReceived } = contents;
    const { limits, assemblyTimeoutMs: timeoutMs, jobWindow } = this.settings;
    const expectedUploads = files.length + expectedTusUploads;
    checkFileCount(expectedUploads, maxFiles);

    const at = Date.now();
    const fields = { ...instructions.fields, ...formFields };
    const given = { ...(isObject(params.fields) && params.fields), ...formFields };
    const steps = await bindSteps(instructions.steps, {
      scope: assemblyScope(assembly, fields, at),
      limits,
      isPrivate: template !== null,
      findCredentials: (name) =>
        this.library.credentials.findByName(assembly.workspace, name)?.content,
    });
    if (template) await this.library.noteUse(template.id);
    return [
      {
        type: 'started',
        at,
        steps,
        fields,
        templateFields: Object.keys(fields).filter((name) => !Object.hasOwn(given, name)),
        warnings: instructions.problems.map((problem) => ({ message: formatProblem(problem) })),
        expectedUploads,
        expectedTusUploads,
        bytesReceived,
        timeoutMs,
        maxJobs: limits.maxJobs,
        jobWindow,
        maxFiles,
      },
      { type: 'uploaded', at, files },
    ];
  }
}
