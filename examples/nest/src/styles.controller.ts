import { Controller, HttpException, type INestApplication } from '@nestjs/common';
import { ContextIdFactory, ExternalContextCreator } from '@nestjs/core';
import { Roles } from './roles.guard';

/** Nest runs guards only for its own handlers, so this one, which has no route, stands in for those of theme-scss. */
@Controller()
export class StylesController {
  /** Guard this as you would an admin's route. Without a guard, everyone may manage the styles. */
  @Roles(['admin'])
  manage(): boolean {
    return true;
  }
}

/** Makes the `authorize` option: whether the guards let a request through to `manage`. */
export function askGuards(app: INestApplication): (request: object, response?: object) => Promise<boolean> {
  const contexts = app.get(ExternalContextCreator);
  const guardsOnly = { guards: true, interceptors: false, filters: false };
  const _ = undefined;

  return async (request, response) => {
    // Outside a request's context, Nest would skip the guards that are request-scoped.
    const id = ContextIdFactory.create();
    app.registerRequestByContextId(request, id);
    const controller = await app.resolve(StylesController, id);
    try {
      return await contexts.create(controller, controller.manage, 'manage', _, _, id, _, guardsOnly)(request, response);
    } catch (error) {
      if (error instanceof HttpException) return false;
      throw error;
    }
  };
}
