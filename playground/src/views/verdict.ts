/** Whether the grammar is ambiguous, and the places where one token of lookahead does not decide. */

import { counted, element, fill, withCode } from "../dom.ts";
import { listMessages } from "../messages.ts";
import { type Change, type Context, View } from "./view.ts";

const TITLES = { unambiguous: "Unambiguous", ambiguous: "Ambiguous", undecided: "Undecided" };
const ABOUT_CONFLICTS =
  "A conflict is a place where one token of lookahead leaves the parser two moves. It is no mistake: there " +
  "the parser tries both, which takes longer. A grammar with none is parsed in linear time.";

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
    const { verdict, reason, messages, conflicts, conflict_count: count } = checked;
    const list = (shown: typeof messages) => {
      const made = element("ul", { class: "messages" });
      listMessages(made, shown, subject);
      return made;
    };
    const sentence = `${reason.charAt(0).toUpperCase()}${reason.slice(1)}.`;
    const isExamined = count > 0 || verdict === "unambiguous";
    fill(this.body, [
      element(
        "div",
        { class: `verdict ${verdict}` },
        element("h2", {}, TITLES[verdict]),
        element("p", {}, ...withCode(sentence)),
      ),
      list(messages.filter(({ lint }) => lint === "ambiguous" || lint === "cycle")),
      isExamined && element("h2", {}, count === 0 ? "No conflicts" : counted(count, "conflict")),
      isExamined && element("p", { class: "explanation" }, ABOUT_CONFLICTS),
      list(conflicts),
      conflicts.length < count &&
        element("p", { class: "explanation" }, `These are the first ${conflicts.length}.`),
    ]);
  }
}
