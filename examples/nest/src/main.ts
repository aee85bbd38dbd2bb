import type { INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import themeScss from 'theme-scss';
import { createMiddleware } from 'theme-scss/middleware';
import { AppModule } from './app.module';
import { PASSWORD } from './sessions';
import { askGuards } from './styles.controller';

const options = {
  themeDir: 'theme',
  dataDir: 'data',
  pairs: [{ scssPath: 'scss/main.scss', cssPath: 'css/main.css' }],
  loginUrl: '/login',
  backUrl: '/admin',
};

async function onExpress(): Promise<INestApplication> {
  // The page of theme-scss keeps an event stream open, which would hold up the shutdown.
  const app = await NestFactory.create(AppModule, { forceCloseConnections: true });
  const styles = await createMiddleware({ ...options, authorize: askGuards(app) });
  app.use(styles);
  app.getHttpServer().on('close', styles.close);
  return app;
}

async function onFastify(): Promise<INestApplication> {
  const app = await NestFactory.create<NestFastifyApplication>(AppModule, new FastifyAdapter());
  await app.register(themeScss, { ...options, authorize: askGuards(app) });
  return app;
}

async function bootstrap(): Promise<void> {
  const { ADAPTER = 'express', PORT = 3000 } = process.env;
  if (ADAPTER !== 'express' && ADAPTER !== 'fastify') throw new Error('Set ADAPTER to express or fastify.');
  const app = await (ADAPTER === 'express' ? onExpress() : onFastify());
  app.enableShutdownHooks();
  await app.listen(PORT, 'localhost');
  console.log(`Nest on ${app.getHttpAdapter().getType()}: ${await app.getUrl()}/`);
  console.log(`Sign in at /login, as admin or member, with the password ${PASSWORD}`);
}

void bootstrap();
