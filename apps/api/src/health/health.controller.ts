import { AssemblyError } from '@millrace/assembly';
import { Bus } from '@millrace/bus';
import { Controller, Get } from '@nestjs/common';

@Controller()
export class HealthController {
  private hasSeenEngine = false;

  constructor(private readonly bus: Bus) {}

  @Get('healthz')
  health(): { ok: string } {
    return { ok: 'ALIVE' };
  }

  /** Workers that go away later don't make us unready: their jobs wait for them. */
  @Get('readyz')
  async readiness(): Promise<{ ok: string }> {
    const { bus } = this;
    if (!bus.isConnected) throw notReady('NATS is not connected');
    if (!this.hasSeenEngine) {
      if (!(await bus.hasPlanner())) throw notReady('no planner is running');
      if (!(await bus.hasWorker('transfer'))) {
        throw notReady('no transfer service is running');
      }
      this.hasSeenEngine = true;
    }
    return { ok: 'READY' };
  }
}

function notReady(cause: string): AssemblyError {
  return new AssemblyError('CANNOT_ACCEPT_NEW_ASSEMBLIES', `Not ready: ${cause}.`);
}
