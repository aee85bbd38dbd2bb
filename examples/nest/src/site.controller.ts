import { Body, Controller, Get, Header, Post, Redirect, Res } from '@nestjs/common';
import { Roles } from './roles.guard';
import { Sessions } from './sessions';

/** The part of a response that Express and Fastify have in common. */
interface Reply {
  header(name: string, value: string): unknown;
}

const Html = (): MethodDecorator => Header('content-type', 'text/html; charset=utf-8');

const page = (title: string, body: string): string =>
  `<!doctype html><html lang="en"><head><title>${title}</title></head><body><h1>${title}</h1>${body}</body></html>`;

/** The site's pages. They name no stylesheet: theme-scss adds the link. */
@Controller()
export class SiteController {
  constructor(private readonly sessions: Sessions) {}

  @Get()
  @Html()
  home(): string {
    return page('Walks', '<a href="/login">Sign in</a> <a href="/admin">Admin</a>');
  }

  @Get('admin')
  @Roles(['admin'])
  @Html()
  admin(): string {
    return page('Admin', '<a href="/admin/scss">Styles</a>');
  }

  @Get('login')
  @Html()
  loginForm(): string {
    return page(
      'Sign in',
      `<form method="post">
        <label>User <input name="user"></label>
        <label>Password <input name="password" type="password"></label>
        <button>Sign in</button>
      </form>`,
    );
  }

  @Post('login')
  @Redirect('/', 303)
  login(
    @Body('user') user: unknown,
    @Body('password') password: unknown,
    @Res({ passthrough: true }) reply: Reply,
  ): void {
    reply.header('set-cookie', this.sessions.signIn(user, password));
  }
}
