/** The readings of the input as pictures: where they part, and the forest that they share. */

import { button, counted, element, enable, fill, setEngineHtml } from "../dom.ts";
import type { Readings } from "../engine/protocol.ts";
import { type Change, type Context, View } from "./view.ts";

/** How far a picture may shrink to fit, and the pixels that the margins around it take. */
const LEAST_SCALE = 0.6;
const MARGINS = 64;

export class ReadingsView extends View {
  readonly follows: Change[] = ["grammar", "input", "width"];
  readonly #caption = element("span", { class: "caption" });
  readonly #previous = button("‹", () => this.#turn(this.#page?.previous), {
    "aria-label": "Earlier parses",
  });
  readonly #next = button("›", () => this.#turn(this.#page?.next), { "aria-label": "Later parses" });
  #page: Readings | undefined;
  #first = 0;

  constructor(context: Context) {
    super("Readings", context);
    fill(this.bar, [this.#previous, this.#next, this.#caption]);
    this.#previous.hidden = this.#next.hidden = true;
    const { editor } = context.input;
    const stretchAt = ({ target }: Event) => {
      const { start, end } = (target as Element).closest<HTMLElement>("[data-start]")?.dataset ?? {};
      return start && end ? editor.text.stretch({ start: Number(start), end: Number(end) }) : null;
    };
    this.body.onmouseover = (event) => editor.highlight(stretchAt(event));
    this.body.onmouseleave = () => editor.highlight(null);
    this.body.onclick = (event) => {
      const stretch = stretchAt(event);
      if (stretch) editor.reveal(stretch);
    };
  }

  async update(changes: ReadonlySet<Change>): Promise<void> {
    if (changes.has("grammar") || changes.has("input")) this.#first = 0;
    const first = this.#first;
    const width = Math.round(Math.max(this.body.clientWidth - MARGINS, 0) / LEAST_SCALE);
    const page = await this.ask("readings", { input: this.context.input.editor.text.string, first, width });
    if (!page) return;
    this.#page = page;
    this.#previous.hidden = this.#next.hidden = page.previous === null && page.next === null;
    enable(this.#previous, page.previous !== null);
    enable(this.#next, page.next !== null);
    const all = counted(page.count, "parse");
    const isWhole = String(page.shown) === page.count;
    this.#caption.textContent = isWhole ? all : `${first + 1} to ${first + page.shown} of ${all}`;
    if (page.count === "0")
      this.explain("The input is rejected, so it has no reading. The Chart view shows how far it got.");
    else setEngineHtml(this.body, page.html);
  }

  #turn(first: number | null | undefined): void {
    if (typeof first !== "number") return;
    this.#first = first;
    void this.update(new Set());
  }
}
