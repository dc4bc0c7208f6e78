/** The tree as a folding outline, linked both ways with the input's text. */

import type { ChangeDesc } from "@codemirror/state";
import { button, counted, element, enable, fill } from "../dom.ts";
import type { Parsed } from "../engine/protocol.ts";
import { Outline } from "./outline.ts";
import { type Change, type Context, View } from "./view.ts";

export class TreeView extends View {
  readonly follows: Change[] = ["parse", "cursor"];
  readonly #outline: Outline;
  readonly #caption = element("span", { class: "caption" });
  readonly #previous = button("‹", () => this.#step(-1), { "aria-label": "Previous parse" });
  readonly #next = button("›", () => this.#step(1), { "aria-label": "Next parse" });
  #count = 0;

  constructor(context: Context) {
    super("Tree", context);
    const { editor } = context.input;
    this.#outline = new Outline(this.body, {
      point: (stretch) => editor.highlight(stretch),
      choose: (stretch) => editor.reveal(stretch),
      open: (stretch) => editor.select(stretch),
    });
    fill(this.bar, [
      this.#previous,
      this.#next,
      this.#caption,
      element("span", { class: "spacer" }),
      button("Fold all", () => this.#outline.foldAll()),
      button("Unfold all", () => this.#outline.unfoldAll()),
    ]);
    this.#previous.hidden = this.#next.hidden = true;
  }

  /** Keeps the folds on their text through an edit. */
  follow(changes: ChangeDesc): void {
    this.#outline.moveFolds((offset) => changes.mapPos(offset, 1));
  }

  update(changes: ReadonlySet<Change>): void {
    const { latest, editor } = this.context.input;
    if (latest && changes.has("parse")) {
      const parsed = this.unwrap<"parse">(latest.answer);
      if (!parsed) return;
      this.#describe(parsed, latest.nth);
      this.#outline.show(parsed.rows, latest.text);
    }
    if (latest?.text !== editor.text || !editor.view.hasFocus) return;
    const stretch = this.#outline.selectAt(editor.cursor);
    editor.highlight(changes.has("cursor") ? stretch : null);
  }

  #describe({ count, rows }: Parsed, nth: number): void {
    this.#count = count === "infinite" ? Infinity : Number(count);
    this.#previous.hidden = this.#next.hidden = this.#count < 2;
    enable(this.#previous, nth > 0);
    enable(this.#next, nth + 1 < this.#count && rows.length > 0);
    this.#caption.textContent = caption(count, nth, rows.length > 0);
  }

  #step(by: number): void {
    const nth = (this.context.input.latest?.nth ?? 0) + by;
    if (nth >= 0 && nth < this.#count) void this.context.input.parse(nth);
  }
}

function caption(count: string, nth: number, hasTree: boolean): string {
  if (count === "0")
    return hasTree ? "The input is rejected. This is its cheapest repair." : "No repair was found.";
  if (count === "1") return "The only parse";
  return hasTree ? `Number ${nth + 1} of ${counted(count, "parse")}` : "The other parses go round a cycle.";
}
