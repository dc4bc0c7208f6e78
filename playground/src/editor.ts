/** A CodeMirror editor, with underlines for messages and a highlight that the views can set. */

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { type ChangeDesc, type Extension, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import { type Stretch, Text } from "./text.ts";

const setHighlight = StateEffect.define<Stretch | null>();
const highlightMark = Decoration.mark({ class: "highlight" });
const highlightField = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { docChanged, effects }) {
    const effect = effects.find((effect) => effect.is(setHighlight));
    if (!effect) return docChanged ? Decoration.none : marks;
    const { from, to } = effect.value ?? { from: 0, to: 0 };
    return from < to ? Decoration.set(highlightMark.range(from, to)) : Decoration.none;
  },
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  readonly view: EditorView;
  /** A new object after each change, so an answer can tell whether it is still current. */
  text = new Text("");
  onChange: (changes: ChangeDesc) => void = () => {};
  onCursor: () => void = () => {};

  /** Tab is left to the browser, so the keyboard is never trapped here. */
  constructor(parent: Element, label: string, extensions: Extension) {
    this.view = new EditorView({
      parent,
      extensions: [
        extensions,
        lineNumbers(),
        highlightActiveLineGutter(),
        highlightSpecialChars(),
        bracketMatching(),
        history(),
        highlightField,
        keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
        EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
        EditorView.updateListener.of(({ docChanged, selectionSet, changes, state }) => {
          if (docChanged) {
            this.text = new Text(state.doc.toString());
            this.onChange(changes);
          } else if (selectionSet) {
            this.onCursor();
          }
        }),
      ],
    });
  }

  get cursor(): number {
    return this.view.state.selection.main.head;
  }

  /** Replaces the whole text, in one step that can be undone. */
  replace(string: string, cursor: "start" | "end" = "start"): void {
    const insert = this.view.state.toText(string);
    const anchor = cursor === "end" ? insert.length : 0;
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert },
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor),
      annotations: isolateHistory.of("full"),
    });
  }

  underline(diagnostics: Diagnostic[]): void {
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  highlight(stretch: Stretch | null): void {
    this.view.dispatch({ effects: setHighlight.of(stretch && this.#within(stretch)) });
  }

  /** Highlights a stretch and scrolls to it. Only the editor scrolls: on a phone the page must stay put. */
  reveal(stretch: Stretch): void {
    this.highlight(stretch);
    const { scrollDOM } = this.view;
    const line = this.view.lineBlockAt(this.#within(stretch).from);
    if (line.top < scrollDOM.scrollTop || line.bottom > scrollDOM.scrollTop + scrollDOM.clientHeight) {
      scrollDOM.scrollTop = line.top - scrollDOM.clientHeight / 3;
    }
  }

  /** Selects a stretch, and takes the keyboard there. */
  select(stretch: Stretch): void {
    const { from, to } = this.#within(stretch);
    this.view.dispatch({ selection: { anchor: to, head: from }, scrollIntoView: true });
    this.view.focus();
  }

  /** `line:column`, from 1. */
  locate(offset: number): string {
    const line = this.view.state.doc.lineAt(offset);
    return `${line.number}:${[...line.text.slice(0, offset - line.from)].length + 1}`;
  }

  /** A view may still show an earlier text. */
  #within({ from, to }: Stretch): Stretch {
    const { length } = this.view.state.doc;
    return { from: Math.min(from, length), to: Math.min(to, length) };
  }
}
