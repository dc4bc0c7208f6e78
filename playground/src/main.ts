/** Starts the page: makes its parts, and tells each what the others do. */

import { Address } from "./address.ts";
import { byId } from "./dom.ts";
import { compileModule, Engine } from "./engine/engine.ts";
import { failure } from "./engine/protocol.ts";
import { GrammarPane } from "./grammar-pane.ts";
import { InputPane } from "./input-pane.ts";
import { listMessages, setStatus } from "./messages.ts";
import { makeSplitter } from "./splitter.ts";
import { Tabs } from "./tabs.ts";
import { ChartView } from "./views/chart.ts";
import { DiagramsView } from "./views/diagrams.ts";
import { ReadingsView } from "./views/readings.ts";
import { TreeView } from "./views/tree.ts";
import { TypesView } from "./views/types.ts";
import { VerdictView } from "./views/verdict.ts";

/** An input of more characters opens at its start, not at its end. */
const SHORT_INPUT = 300;

async function start(): Promise<void> {
  const module = await compileModule();
  // Three workers, so that the tree waits neither for the checks nor for a costly view.
  const [parser, checker, viewer] = [new Engine(module), new Engine(module), new Engine(module)];
  const grammar = new GrammarPane(parser, checker);
  const input = new InputPane(parser, grammar);
  const context = { grammar, input, viewer };
  const tree = new TreeView(context);
  const readings = new ReadingsView(context);
  const chart = new ChartView(context);
  const verdict = new VerdictView(context);
  const views = [tree, readings, chart, new DiagramsView(context), new TypesView(context), verdict];
  const tabs = new Tabs(byId("views"), byId("tabs"), views);
  const address = new Address(
    () => ({ grammar: grammar.current, input: input.editor.text.string }),
    (work) => {
      grammar.replace(work.grammar);
      input.editor.replace(work.input, work.input.length <= SHORT_INPUT ? "end" : "start");
    },
  );

  grammar.onChange = () => {
    void input.parse();
    tabs.tell("grammar");
    address.touch();
  };
  grammar.onChecked = () => tabs.tell("checks");
  grammar.onExample = (example, lint) => {
    grammar.startAt(example.start);
    input.editor.replace(example.text, "end");
    // The example of a conflict is only the beginning of a sentence.
    tabs.show(lint === "conflict" ? chart : readings);
  };
  input.editor.onChange = (changes) => {
    void input.parse();
    tree.follow(changes);
    tabs.tell("input");
    address.touch();
  };
  input.editor.onCursor = () => {
    void input.completer.offer(input.editor);
    tabs.tell("cursor");
  };
  input.onParsed = () => tabs.tell("parse");
  byId("grammar-status").onclick = () => tabs.show(verdict);

  await grammar.listFormats();
  await address.open();
}

for (const id of ["rows", "columns"]) makeSplitter(byId(id));
start().catch((error: unknown) => {
  const help = "it needs a browser with WebAssembly, and to be served over HTTP, not opened as a file";
  listMessages(byId("grammar-messages"), failure(`the playground cannot start: ${error}`, help).failure);
  for (const id of ["grammar-status", "input-status"]) setStatus(byId(id), "bad", "Not running");
});
