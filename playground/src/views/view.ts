/** What all views have in common: a panel with a bar, a body, and a place to say why there is no body. */

import { element, fill, withCode } from "../dom.ts";
import type { Engine } from "../engine/engine.ts";
import type { Answer, Arguments, Calls, Kind, Message } from "../engine/protocol.ts";
import type { GrammarPane } from "../grammar-pane.ts";
import type { InputPane } from "../input-pane.ts";
import { listMessages } from "../messages.ts";

export type Change = "grammar" | "checks" | "input" | "parse" | "cursor" | "width";

export interface Context {
  grammar: GrammarPane;
  input: InputPane;
  /** The worker that is kept for views. */
  viewer: Engine;
}

export abstract class View {
  readonly title: string;
  readonly panel: HTMLElement;
  abstract readonly follows: Change[];
  protected readonly context: Context;
  protected readonly bar = element("div", { class: "bar" });
  protected readonly body = element("div", { class: "body", tabindex: 0 });
  readonly #obstacle = element("ul", { class: "messages" });

  constructor(title: string, context: Context) {
    this.title = title;
    this.context = context;
    const attributes = { id: `${title.toLowerCase()}-view`, class: "view", role: "tabpanel" };
    this.panel = element("div", attributes, this.bar, this.#obstacle, this.body);
  }

  abstract update(changes: ReadonlySet<Change>): void | Promise<void>;

  /** Gives `undefined` if the answer is outdated, or is a failure, which is then shown. */
  protected async ask<K extends Kind>(
    kind: K,
    request: Omit<Arguments<K>, "grammar">,
  ): Promise<Calls[K][1] | undefined> {
    this.panel.ariaBusy = "true";
    const answer = await this.context.viewer.ask(kind, this.context.grammar.current, request);
    return answer && this.unwrap<K>(answer);
  }

  /** After a failure the old contents stay, dimmed: most failures last only until a word is typed out. */
  protected unwrap<K extends Kind>(answer: Answer<K>): Calls[K][1] | undefined {
    const messages: Message[] = "failure" in answer ? answer.failure : [];
    this.panel.ariaBusy = "false";
    this.panel.classList.toggle("outdated", "failure" in answer);
    listMessages(this.#obstacle, messages.slice(0, 1));
    return "value" in answer ? answer.value : undefined;
  }

  protected explain(text: string): void {
    fill(this.body, [element("p", { class: "explanation" }, ...withCode(text))]);
  }
}
