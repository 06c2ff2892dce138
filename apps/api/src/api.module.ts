import { Settings } from '@millrace/settings';
import { Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { AssembliesController } from './assemblies/assemblies.controller.ts';
import { Histories } from './assemblies/histories.ts';
import { Intake } from './assemblies/intake.ts';
import { StatusView } from './assemblies/status-view.ts';
import { Authenticator } from './auth/authenticator.ts';
import { CONFIGURED_KEY, configuredKey } from './auth/configured-key.ts';
import { Expiry } from './files/expiry.ts';
import { FilesController } from './files/files.controller.ts';
import { HealthController } from './health/health.controller.ts';
import { ErrorFilter } from './http/error.filter.ts';
import { PublicUrl } from './http/public-url.ts';

@Module({
  controllers: [AssembliesController, FilesController, HealthController],
  providers: [
    { provide: APP_FILTER, useClass: ErrorFilter },
    { provide: CONFIGURED_KEY, useFactory: configuredKey, inject: [Settings] },
    Authenticator,
    Expiry,
    Histories,
    Intake,
    PublicUrl,
    StatusView,
  ],
})
export class ApiModule {}
