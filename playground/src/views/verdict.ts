/** Whether the grammar is ambiguous, and the places where one token of lookahead does not decide. */

import { element, fill } from "../dom.ts";
import { listMessages } from "../messages.ts";
import { type Change, type Context, View } from "./view.ts";

export class VerdictView extends View {
  readonly follows: Change[] = ["grammar", "checks"];

  constructor(context: Context) {
    super("Verdict", context);
  }

  update(): void {
    const { checked: answer, subject } = this.context.grammar;
    this.panel.ariaBusy = "true";
    const checked = answer && this.unwrap<"check">(answer);
    if (!checked) return;
    const list = element("ul", { class: "messages" });
    listMessages(list, checked.messages, subject);
    fill(this.body, [list]);
  }
}
