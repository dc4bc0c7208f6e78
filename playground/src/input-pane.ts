/** The input's editor, with what the parser makes of it. */

import type { Diagnostic } from "@codemirror/lint";
import { EditorView, placeholder } from "@codemirror/view";
import { Completer } from "./completion.ts";
import { byId, counted } from "./dom.ts";
import { Editor } from "./editor.ts";
import type { Engine } from "./engine/engine.ts";
import type { Answer, Parsed } from "./engine/protocol.ts";
import type { GrammarPane } from "./grammar-pane.ts";
import { listMessages, type Subject, setStatus, underlines } from "./messages.ts";
import type { Text } from "./text.ts";

/** An answer, with the text that it is about and the index of its tree. */
export interface Parse {
  answer: Answer<"parse">;
  text: Text;
  nth: number;
}

export class InputPane {
  readonly editor: Editor;
  readonly completer: Completer;
  /** The latest parse. The text may have changed since. */
  latest: Parse | undefined;
  onParsed: () => void = () => {};

  readonly #status = byId("input-status");
  readonly #parser: Engine;
  readonly #grammar: GrammarPane;

  constructor(parser: Engine, grammar: GrammarPane) {
    this.#parser = parser;
    this.#grammar = grammar;
    this.completer = new Completer(parser, grammar, byId("expected"));
    this.editor = new Editor(byId("input"), "Input", [
      this.completer.extension,
      EditorView.lineWrapping,
      placeholder("Type a text for the grammar to read."),
    ]);
  }

  /** Parses the text as it is now, and asks for the tree with this index. */
  async parse(nth = 0): Promise<void> {
    const [grammar, { text }] = [this.#grammar.current, this.editor];
    this.#status.ariaBusy = "true";
    const parsing = this.#parser.ask("parse", grammar, { input: text.string, nth });
    void this.completer.offer(this.editor);
    const [answer, loaded] = await Promise.all([parsing, this.#grammar.loading]);
    if (!answer || grammar !== this.#grammar.current || text !== this.editor.text) return;
    this.latest = { answer, text, nth };
    this.#report(answer, !loaded || "value" in loaded);
    this.onParsed();
  }

  #report(answer: Answer<"parse">, hasGrammar: boolean): void {
    const subject: Subject = { editor: this.editor, source: "input" };
    const messages = "value" in answer ? answer.value.errors : hasGrammar ? answer.failure : [];
    if ("value" in answer) this.#judge(answer.value);
    else if (hasGrammar) setStatus(this.#status, "bad", "Stopped");
    else setStatus(this.#status, "idle", "Waiting for the grammar");
    const ambiguous = ("value" in answer ? answer.value.unsettled : []).map(
      (range): Diagnostic => ({
        ...this.editor.text.stretch(range),
        severity: "warning",
        message: "This can be read in several ways. The Readings view shows them.",
      }),
    );
    listMessages(byId("input-messages"), messages, subject);
    this.editor.underline([...underlines(messages, subject), ...ambiguous]);
  }

  #judge({ count, unsettled, errors }: Parsed): void {
    if (count === "0") setStatus(this.#status, "bad", `Rejected: ${counted(errors.length, "error")}`);
    else if (count === "1") setStatus(this.#status, "good", "Accepted");
    else if (unsettled.length > 0)
      setStatus(this.#status, "doubtful", `Ambiguous: ${counted(count, "parse")}`);
    else setStatus(this.#status, "good", `Accepted: the grammar settles ${counted(count, "parse")}`);
  }
}
