/** The Rust types that the macro would derive. */

import { EditorState } from "@codemirror/state";
import { colours } from "../colours.ts";
import { button, element, fill, withCode } from "../dom.ts";
import { Editor } from "../editor.ts";
import { copy } from "../messages.ts";
import { type Change, type Context, View } from "./view.ts";

const NO_TYPES = "// This grammar derives no type: it has no `enum` or `struct`.";

export class TypesView extends View {
  readonly follows: Change[] = ["grammar"];
  readonly #code = new Editor(this.body, "Derived types", [colours("earley"), EditorState.readOnly.of(true)]);

  constructor(context: Context) {
    super("Types", context);
    this.body.classList.add("editor");
    this.body.removeAttribute("tabindex");
    fill(this.bar, [
      element("span", { class: "caption" }, ...withCode("What `grammar!` derives")),
      element("span", { class: "spacer" }),
      button("Copy the macro call", () => void this.#copyCall()),
    ]);
  }

  async update(): Promise<void> {
    const types = await this.ask("types", {});
    if (types === undefined) return;
    const { view } = this.#code;
    const { scrollTop } = view.scrollDOM;
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: types.trimEnd() || NO_TYPES } });
    view.scrollDOM.scrollTop = scrollTop;
  }

  async #copyCall(): Promise<void> {
    const call = await this.ask("convert", {});
    if (call === undefined) return;
    await copy(
      call,
      "Copied the grammar as a `grammar!` call, to paste into Rust.",
      "The browser refused to copy.",
    );
  }
}
