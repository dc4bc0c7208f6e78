/** What can come at the input's cursor: as a popup while a literal is typed, and always in a strip below. */

import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";
import { button, element, fill } from "./dom.ts";
import type { Editor } from "./editor.ts";
import type { Engine } from "./engine/engine.ts";
import type { GrammarText } from "./engine/protocol.ts";
import type { GrammarPane } from "./grammar-pane.ts";
import { roveFocus } from "./keys.ts";
import { Text } from "./text.ts";

const MOST_IN_STRIP = 60;

interface Candidate {
  name: string;
  literal: string | null;
  /** What is typed of it already. */
  typed: string;
}

/** Types the rest of a literal, with a space before a word that would run into the one before it. */
function insert(view: EditorView, { literal, typed }: Candidate): void {
  const to = view.state.selection.main.head;
  const runsOn =
    typed === "" && /^\w{3}/.test(view.state.sliceDoc(Math.max(to - 1, 0), to) + literal) && to > 0;
  const [from, text] = [to - typed.length, `${runsOn ? " " : ""}${literal ?? typed}`];
  view.dispatch({
    changes: { from, to, insert: text },
    selection: { anchor: from + text.length },
    userEvent: "input.complete",
    scrollIntoView: true,
  });
  view.focus();
}

export class Completer {
  readonly extension: Extension = [
    autocompletion({ override: [(context) => this.#popup(context)], icons: false }),
    keymap.of([{ key: "Tab", run: acceptCompletion }]),
  ];

  readonly #parser: Engine;
  readonly #grammar: GrammarPane;
  readonly #strip: HTMLElement;
  /** The popup and the strip ask the same question, and neither may supersede the other. */
  #last: { grammar: GrammarText; prefix: string; found: Promise<Candidate[] | undefined> } | undefined;

  constructor(parser: Engine, grammar: GrammarPane, strip: HTMLElement) {
    this.#parser = parser;
    this.#grammar = grammar;
    this.#strip = strip;
    roveFocus(strip, "button");
  }

  /** Fills the strip for the editor's cursor. */
  async offer(editor: Editor): Promise<void> {
    const found = await this.#candidates(editor.text.string.slice(0, editor.cursor));
    if (!found) return;
    const unique = [...Map.groupBy(found, ({ name }) => name).values()].flatMap((same) => same.slice(0, 1));
    const chip = (candidate: Candidate) =>
      candidate.literal === null
        ? element("span", { class: "chip" }, candidate.name)
        : button(candidate.name, () => insert(editor.view, candidate), { class: "chip", tabindex: -1 });
    const more = unique.length - MOST_IN_STRIP;
    fill(this.#strip, [
      element("span", {}, unique.length > 0 ? "Next:" : "Nothing can come next here."),
      ...unique.slice(0, MOST_IN_STRIP).map(chip),
      more > 0 && element("span", {}, `and ${more} more`),
    ]);
    this.#strip.querySelector("button")?.setAttribute("tabindex", "0");
  }

  /** Unasked, it opens only for a literal that is under way, so that Enter can still begin a line. */
  async #popup({ state, pos, explicit }: CompletionContext): Promise<CompletionResult | null> {
    const found = (await this.#candidates(state.sliceDoc(0, pos))) ?? [];
    const shown = found.filter(({ typed, literal }) => explicit || (/^\w/.test(typed) && literal !== null));
    const options = shown.map((candidate) => ({
      label: candidate.literal?.trim() ? candidate.literal : candidate.name,
      detail: candidate.literal === null ? "token" : "",
      apply: (view: EditorView) => insert(view, candidate),
    }));
    return { from: pos - (shown[0]?.typed.length ?? 0), options, filter: false };
  }

  /** Literals that are under way, then tokens, then other literals. `undefined` if it is outdated. */
  #candidates(prefix: string): Promise<Candidate[] | undefined> {
    const grammar = this.#grammar.current;
    if (this.#last?.grammar !== grammar || this.#last.prefix !== prefix) {
      this.#last = { grammar, prefix, found: this.#ask(grammar, new Text(prefix)) };
    }
    return this.#last.found;
  }

  async #ask(grammar: GrammarText, prefix: Text): Promise<Candidate[] | undefined> {
    const answer = await this.#parser.ask("complete", grammar, { prefix: prefix.string });
    if (!answer) return undefined;
    const candidates = ("value" in answer ? answer.value : []).map(({ name, literal, start }) => ({
      name,
      literal,
      typed: prefix.string.slice(prefix.unitAt(start)),
    }));
    const rank = ({ literal, typed }: Candidate) => (literal === null ? 0.5 : typed.length);
    const hasMore = ({ literal, typed }: Candidate) =>
      literal === null
        ? typed === ""
        : literal.length > typed.length && literal.toLowerCase().startsWith(typed.toLowerCase());
    return candidates.filter(hasMore).sort((a, b) => rank(b) - rank(a));
  }
}
