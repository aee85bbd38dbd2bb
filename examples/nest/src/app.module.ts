import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { RolesGuard } from './roles.guard';
import { Sessions } from './sessions';
import { SiteController } from './site.controller';
import { StylesController } from './styles.controller';

/** The site, with its guard on every handler. */
@Module({
  controllers: [SiteController, StylesController],
  providers: [Sessions, { provide: APP_GUARD, useClass: RolesGuard }],
})
export class AppModule {}
