import { Accounts, configuredKey } from '@millrace/accounts';
import { Bus } from '@millrace/bus';
import { Settings } from '@millrace/settings';
import { Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { AddedFilesController } from './assemblies/added-files.controller.ts';
import { AssembliesController } from './assemblies/assemblies.controller.ts';
import { Histories } from './assemblies/histories.ts';
import { Intake } from './assemblies/intake.ts';
import { LateUploads } from './assemblies/late-uploads.ts';
import { NotificationsController } from './assemblies/notifications.controller.ts';
import { Openings } from './assemblies/openings.ts';
import { Orders } from './assemblies/orders.ts';
import { Overload } from './assemblies/overload.ts';
import { ReplayController } from './assemblies/replay.controller.ts';
import { StatusView } from './assemblies/status-view.ts';
import { StepsController } from './assemblies/steps.controller.ts';
import { StuckSweep } from './assemblies/stuck-sweep.ts';
import { Authenticator } from './auth/authenticator.ts';
import { Management } from './auth/management.ts';
import { Nonces } from './auth/nonces.ts';
import { RateLimiter } from './auth/rate-limiter.ts';
import { TokenController } from './auth/token.controller.ts';
import { Tokens } from './auth/tokens.ts';
import { CdnRoute } from './cdn/cdn-route.ts';
import { CdnUrlsController } from './cdn/cdn-urls.controller.ts';
import { Flights } from './cdn/flights.ts';
import { Gate } from './cdn/gate.ts';
import { Refusals } from './cdn/refusals.ts';
import { Replies } from './cdn/replies.ts';
import { ResultCache } from './cdn/result-cache.ts';
import { ConsoleController } from './console/console.controller.ts';
import { LoginCodes } from './console/login-codes.ts';
import { Contents } from './files/contents.ts';
import { Expiry } from './files/expiry.ts';
import { FilesController } from './files/files.controller.ts';
import { HealthController } from './health/health.controller.ts';
import { MetricsController } from './health/metrics.controller.ts';
import { QueueGauges } from './health/queue-gauges.ts';
import { ErrorFilter } from './http/error.filter.ts';
import { PublicUrl } from './http/public-url.ts';
import { KeysController } from './keys/keys.controller.ts';
import { WorkspacesController } from './keys/workspaces.controller.ts';
import { ReferenceController } from './reference/reference.controller.ts';
import { ListController } from './reports/list.controller.ts';
import { ReportsController } from './reports/reports.controller.ts';
import { Usage } from './reports/usage.ts';
import { ScriptsController } from './scripts/scripts.controller.ts';
import { CredentialsController } from './templates/credentials.controller.ts';
import { Library } from './templates/library.ts';
import { LintController } from './templates/lint.controller.ts';
import { TemplatesController } from './templates/templates.controller.ts';
import { TusLocker } from './tus/tus-locker.ts';
import { TusRecovery } from './tus/tus-recovery.ts';
import { TusStore } from './tus/tus-store.ts';
import { TusController } from './tus/tus.controller.ts';
import { UpdatesController } from './updates/updates.controller.ts';

async function openAccounts(bus: Bus, settings: Settings): Promise<Accounts> {
  const accounts = await Accounts.open(bus);
  await accounts.installAdmin(await configuredKey(settings), settings.workspace);
  return accounts;
}

@Module({
  controllers: [
    AssembliesController,
    AddedFilesController,
    CdnUrlsController,
    ConsoleController,
    CredentialsController,
    FilesController,
    HealthController,
    KeysController,
    LintController,
    ListController,
    MetricsController,
    NotificationsController,
    ReferenceController,
    ReplayController,
    ReportsController,
    ScriptsController,
    StepsController,
    TemplatesController,
    TokenController,
    TusController,
    UpdatesController,
    WorkspacesController,
  ],
  providers: [
    { provide: APP_FILTER, useExisting: ErrorFilter },
    { provide: Accounts, useFactory: openAccounts, inject: [Bus, Settings] },
    { provide: Library, useFactory: (bus: Bus) => Library.open(bus), inject: [Bus] },
    Authenticator,
    CdnRoute,
    Contents,
    ErrorFilter,
    Expiry,
    Flights,
    Gate,
    Histories,
    Intake,
    LateUploads,
    LoginCodes,
    Management,
    Nonces,
    Openings,
    Orders,
    Overload,
    PublicUrl,
    QueueGauges,
    RateLimiter,
    Refusals,
    Replies,
    ResultCache,
    StatusView,
    StuckSweep,
    Tokens,
    TusLocker,
    TusRecovery,
    TusStore,
    Usage,
  ],
})
export class ApiModule {}
