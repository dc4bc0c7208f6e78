/** The grammar's editor, with its format, its start rule and what the checks say of it. */

import { Compartment } from "@codemirror/state";
import { placeholder } from "@codemirror/view";
import { colours } from "./colours.ts";
import { button, byId, counted, element, fill } from "./dom.ts";
import { Editor } from "./editor.ts";
import type { Engine } from "./engine/engine.ts";
import type { Answer, Example, FormatName, GrammarText, Message, Summary } from "./engine/protocol.ts";
import { listMessages, notify, type Subject, setStatus, underlines } from "./messages.ts";

const OWN_FORMAT = "earley";

export class GrammarPane {
  readonly #language = new Compartment();
  readonly editor = new Editor(byId("grammar"), "Grammar", [
    this.#language.of(colours(OWN_FORMAT)),
    placeholder("Write a grammar, or paste one in any format of the list above."),
  ]);
  readonly subject: Subject = {
    editor: this.editor,
    source: "grammar",
    tryExample: (example, lint) => this.onExample(example, lint),
  };
  /** A new object after each change. */
  current: GrammarText = { text: "", format: null, start: null, skip: null };
  /** Ends when the current grammar has its tables, or has failed to get them. */
  loading: Promise<Answer<"load"> | undefined> = Promise.resolve(undefined);
  /** What the checks said of the current grammar, once they are done. */
  checked: Answer<"check"> | undefined;
  onChange: () => void = () => {};
  onChecked: () => void = () => {};
  onExample: (example: Example, lint: string | null) => void = () => {};

  readonly #format = byId<HTMLSelectElement>("format");
  readonly #start = byId<HTMLSelectElement>("start");
  readonly #skip = byId<HTMLInputElement>("skip");
  readonly #status = byId("grammar-status");
  readonly #convert = byId("convert");
  readonly #parser: Engine;
  readonly #checker: Engine;
  #formats: FormatName[] = [];
  #summary: Summary | undefined;

  constructor(parser: Engine, checker: Engine) {
    this.#parser = parser;
    this.#checker = checker;
    this.editor.onChange = () => this.#change({ text: this.editor.text.string });
    this.#format.onchange = () => this.#change({ format: this.#format.value || null });
    this.#skip.oninput = () => this.#change({ skip: this.#skip.value.toWellFormed() || null });
    this.#start.onchange = () => this.startAt(this.#start.value);
    this.#convert.onclick = () => void this.#convertInPlace();
  }

  async listFormats(): Promise<void> {
    const answer = await this.#parser.ask("formats", this.current, {});
    this.#formats = answer && "value" in answer ? answer.value : [];
    const option = ({ id, name, about }: FormatName) => element("option", { value: id, title: about }, name);
    this.#format.append(...this.#formats.map(option));
  }

  /** A format that this build does not read is left to be detected. */
  replace({ text, format, start, skip }: GrammarText): void {
    const known = this.#formats.find(({ id }) => id === format)?.id ?? null;
    this.#format.value = known ?? "";
    this.current = { ...this.current, format: known, start, skip };
    this.#skip.value = skip ?? "";
    if (skip !== null) this.#skip.hidden = false;
    this.editor.replace(text);
    // An editor that was empty and stays so reports no change.
    if (text === "") this.#change({ text });
  }

  startAt(start: string): void {
    if (start !== this.#summary?.start) this.#change({ start });
  }

  #change(change: Partial<GrammarText>): void {
    this.current = { ...this.current, ...change };
    this.checked = undefined;
    this.#status.ariaBusy = "true";
    void this.#examine(this.current);
    this.onChange();
  }

  /** The tables come first, since the input waits for them. The checks take longer, in another worker. */
  async #examine(grammar: GrammarText): Promise<void> {
    this.loading = this.#parser.ask("load", grammar, {});
    const checking = this.#checker.ask("check", grammar, {});
    const loaded = await this.loading;
    if (!loaded || grammar !== this.current) return;
    if ("value" in loaded) {
      this.#describe(loaded.value);
    } else if (grammar.start !== null && loaded.failure.every(({ place }) => !place)) {
      // The start rule that was chosen may be gone, and the list offers no way to unchoose it.
      return this.#change({ start: null });
    } else {
      this.#detected(undefined);
      this.#report(loaded.failure);
    }
    const checked = await checking;
    if (!checked || grammar !== this.current) return;
    this.checked = checked;
    const found = [
      ...("value" in loaded ? loaded.value.warnings : loaded.failure),
      ...("value" in checked ? checked.value.messages : checked.failure),
    ];
    const key = ({ text, place }: Message) => `${place?.start} ${text}`;
    this.#report([...new Map(found.map((message) => [key(message), message])).values()]);
    this.onChecked();
  }

  #describe(summary: Summary): void {
    if (summary.format !== this.#summary?.format) {
      this.editor.view.dispatch({ effects: this.#language.reconfigure(colours(summary.format)) });
    }
    this.#detected(summary.format);
    this.#convert.hidden = summary.format === OWN_FORMAT;
    this.#skip.hidden = this.#convert.hidden && this.current.skip === null;
    fill(
      this.#start,
      summary.rules.map((rule) => element("option", { value: rule }, rule)),
    );
    this.#start.value = summary.start;
    this.#summary = summary;
  }

  /** Names the format in the list's first entry, if it was detected. */
  #detected(format: string | undefined): void {
    const name = this.current.format === null && this.#formats.find(({ id }) => id === format)?.name;
    (this.#format.options[0] as HTMLOptionElement).textContent = name
      ? `Detected: ${name}`
      : "Detect the format";
  }

  #report(messages: Message[]): void {
    const errors = messages.filter(({ severity }) => severity === "error").length;
    if (errors > 0) setStatus(this.#status, "bad", counted(errors, "error"));
    else if (messages.length > 0) setStatus(this.#status, "doubtful", counted(messages.length, "warning"));
    else setStatus(this.#status, "good", "No problems");
    listMessages(byId("grammar-messages"), messages, this.subject);
    this.editor.underline(underlines(messages, this.subject));
  }

  async #convertInPlace(): Promise<void> {
    const before = this.current;
    const answer = await this.#checker.ask("convert", before, {});
    if (!answer || before !== this.current) return;
    if ("failure" in answer) return notify(`Not converted: ${answer.failure[0]?.text}`);
    this.replace({ text: answer.value, format: null, start: null, skip: null });
    this.editor.view.focus();
    notify(
      "Converted to `grammar!`.",
      button("Undo", () => this.replace(before)),
    );
  }
}
