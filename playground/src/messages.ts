/** Errors and warnings: in a list, and as underlines. */

import type { Diagnostic } from "@codemirror/lint";
import { button, counted, element, fill, withCode } from "./dom.ts";
import type { Editor } from "./editor.ts";
import type { Example, Message } from "./engine/protocol.ts";
import type { Stretch } from "./text.ts";

const MOST_LISTED = 50;

/** The editor that messages are about, and what the engine calls its text. */
export interface Subject {
  editor: Editor;
  source: "grammar" | "input";
  tryExample?: (example: Example, lint: string | null) => void;
}

function stretchOf({ place }: Message, { editor, source }: Subject): Stretch | undefined {
  return place?.source === source ? editor.text.stretch(place) : undefined;
}

/** The engine's messages name the workbench's flags. These have a control here. */
function inOurWords(text: string) {
  return withCode(
    text.replaceAll("`--format`", "the list of formats").replaceAll("`--skip`", "the skip field"),
  );
}

function body({ text, notes, help, example, lint }: Message, subject?: Subject): HTMLElement {
  const tryExample = subject?.tryExample;
  // The engine's limits name the workbench's flags.
  const isLimit = text.includes("`--max-");
  return element(
    "div",
    { class: "message" },
    element("p", {}, ...inOurWords(text)),
    example && tryExample && button("Try this input", () => tryExample(example, lint), { class: "try" }),
    ...notes.map((note) => element("p", { class: "note" }, ...inOurWords(note))),
    help && element("p", { class: "note" }, element("b", {}, "help: "), ...inOurWords(help)),
    isLimit &&
      element(
        "p",
        { class: "note" },
        ...withCode("That is a flag of the `earley` command. Here the limits are fixed."),
      ),
  );
}

export function listMessages(list: Element, messages: Message[], subject?: Subject): void {
  const item = (message: Message) => {
    const stretch = subject && stretchOf(message, subject);
    const place =
      subject &&
      stretch &&
      button(subject.editor.locate(stretch.from), () => subject.editor.select(stretch), {
        class: "place",
        title: `Go to this ${message.severity}`,
      });
    return element("li", { class: message.severity }, place, body(message, subject));
  };
  const more = messages.length - MOST_LISTED;
  fill(list, [
    ...messages.slice(0, MOST_LISTED).map(item),
    more > 0 && element("li", {}, `and ${counted(more, "more message")}`),
  ]);
}

export function underlines(messages: Message[], subject: Subject): Diagnostic[] {
  return messages.flatMap((message) => {
    const stretch = stretchOf(message, subject);
    const renderMessage = () => body(message, subject);
    return stretch ? [{ ...stretch, severity: message.severity, message: message.text, renderMessage }] : [];
  });
}

/** Shows how things stand in one of the pills beside the editors' titles. */
export function setStatus(pill: HTMLElement, tone: "good" | "doubtful" | "bad" | "idle", text: string): void {
  pill.dataset.tone = tone;
  pill.ariaBusy = "false";
  // A screen reader would announce even an unchanged text.
  if (pill.textContent !== text) pill.textContent = text;
}

let noticeTimer: number | undefined;

/** Says something in passing. */
export function notify(text: string, action?: HTMLElement): void {
  const notice = document.getElementById("notice") as HTMLElement;
  fill(notice, [element("span", {}, ...withCode(text)), action]);
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout(() => fill(notice, []), 8000);
}

/** Without a secure origin or the user's consent there is no clipboard, and then `otherwise` is said. */
export async function copy(text: string, done: string, otherwise: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    notify(done);
  } catch {
    notify(otherwise);
  }
}
