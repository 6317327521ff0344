// The messages between the extension and the webview of the model view.
import type { Scene } from '../../server/src/ide/model-view/scene';

export type MessageToView =
  | { readonly type: 'scene'; readonly scene: Scene }
  /** `task` currently has no model. `tasks` lists the tasks of the file that have one. */
  | {
      readonly type: 'empty';
      readonly task: string;
      readonly reason: string;
      readonly canCheck: boolean;
      readonly tasks: readonly string[];
    }
  /** The response to the view's last request. */
  | { readonly type: 'reply'; readonly text: string; readonly isProblem: boolean };

export type MessageFromView =
  | { readonly type: 'ready' }
  | { readonly type: 'choose'; readonly task: string }
  | { readonly type: 'reveal'; readonly symbol: string }
  | { readonly type: 'evaluate'; readonly term: string; readonly frame: number }
  | { readonly type: 'check' }
  | { readonly type: 'another' }
  | { readonly type: 'copy'; readonly frame: number };
