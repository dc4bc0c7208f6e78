/** Earley's chart, token by token. It follows the input's cursor, and its own controls step from there. */

import { button, element, enable, fill, setEngineHtml } from "../dom.ts";
import type { ChartPlace, ChartStep } from "../engine/protocol.ts";
import { type Change, type Context, View } from "./view.ts";

/** The tokens that are shown on each side of the dot. */
const REACH = 12;

export class ChartView extends View {
  readonly follows: Change[] = ["grammar", "input", "cursor"];
  readonly #slider = element("input", { type: "range", min: 0, max: 0, value: 0, "aria-label": "Set" });
  readonly #previous = button("‹", () => this.#stepBy(-1), { "aria-label": "Previous token" });
  readonly #next = button("›", () => this.#stepBy(1), { "aria-label": "Next token" });
  readonly #caption = element("span", { class: "caption" });
  readonly #tape = element("div", { class: "tape", "aria-hidden": "true" });

  constructor(context: Context) {
    super("Chart", context);
    fill(this.bar, [this.#previous, this.#next, this.#slider, this.#caption]);
    this.bar.after(this.#tape);
    this.#slider.oninput = () => this.#stepBy(0);
  }

  async update(): Promise<void> {
    const { text, cursor } = this.context.input.editor;
    await this.#show({ offset: text.byteAt(cursor) });
  }

  #stepBy(by: number): void {
    this.#slider.valueAsNumber += by;
    void this.#show({ set: this.#slider.valueAsNumber });
  }

  async #show(at: ChartPlace): Promise<void> {
    const { editor } = this.context.input;
    const step = await this.ask("chart", { input: editor.text.string, at });
    if (!step) return;
    const { position, tokens, html } = step;
    this.#slider.max = String(tokens.length);
    this.#slider.valueAsNumber = position;
    enable(this.#previous, position > 0);
    enable(this.#next, position < tokens.length);
    this.#caption.textContent = `Set ${position} of ${tokens.length}`;
    this.#drawTape(step);
    setEngineHtml(this.body, html);
    // The newest column of the matrix is its last.
    const matrix = this.body.querySelector("#matrix .card");
    matrix?.scrollTo({ left: matrix.scrollWidth });
    const read = tokens[position - 1];
    if (read && "set" in at) editor.reveal(editor.text.stretch(read));
    else editor.highlight(null);
  }

  /** The tokens around the set, with a dot after those that have been read. */
  #drawTape({ position, tokens }: ChartStep): void {
    const first = Math.max(position - REACH, 0);
    const cells: HTMLElement[] = tokens.slice(first, position + REACH).map(({ caption }, nth) => {
      const set = first + nth + 1;
      const attributes = { class: set <= position ? "chip read" : "chip", tabindex: -1 };
      return button(caption, () => void this.#show({ set }), attributes);
    });
    const dot = element("b", { class: "dot" }, "•");
    fill(this.#tape, cells.toSpliced(position - first, 0, dot));
    this.#tape.scrollLeft = dot.offsetLeft - this.#tape.clientWidth / 2;
  }
}
