/** Uses the built site as a visitor would. No test may cause an error, a dialog or a request to another host. */

import assert from "node:assert/strict";
import { after, afterEach, before, test } from "node:test";
import { gzipSync } from "node:zlib";
import type { Page } from "playwright-core";
import { FILES, LAPTOP, link, PHONE, type Site, serve, settled, showView } from "./site.ts";

const VIEWS = ["Tree", "Readings", "Chart", "Diagrams", "Types", "Verdict"];
const SUMS = 'skip " +";\npub enum E { X = "x", Add = E "+" E }';

let site: Site;
let page: Page;
before(async () => {
  site = await serve();
});
afterEach(async () => {
  await page?.context().close();
  assert.deepEqual(site.mishaps.splice(0), []);
});
after(() => site.close());

async function open(fragment = "", options = LAPTOP) {
  page = await site.open(fragment, options);
  await settled(page);
}

const editor = (name: string) => page.getByRole("textbox", { name, exact: true });
const texts = (selector: string) => page.locator(selector).allTextContents();
const status = () => page.textContent("#input-status");
const textOf = async (id: string) => (await texts(`#${id} .cm-line`)).join("\n");

async function type(name: string, text: string) {
  await editor(name).press("Control+a");
  await page.keyboard.insertText(text);
  await settled(page);
}

async function press(...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key);
  await settled(page);
}

test("the download is under 1.5 MB", () => {
  const size = [...FILES.values()].reduce((sum, file) => sum + gzipSync(file).length, 0);
  console.log(`${size} bytes with gzip`);
  assert.ok(size < 1_500_000);
});

test("the tree follows typing", async () => {
  await open();
  await editor("Input").press("Control+a");
  await page.keyboard.type("1*2+3");
  await settled(page);
  assert.equal(await status(), "Accepted");
  assert.deepEqual((await texts(".sheet .rules")).slice(0, 2), ["Expr::Add", "Expr::Mul"]);
  await type("Grammar", (await textOf("grammar")).replace("left(1)", "left(3)"));
  assert.equal((await texts(".sheet .rules"))[0], "Expr::Mul");
});

test("the tree and the text are linked both ways, past characters of several bytes", async () => {
  await open(
    link('skip " +"; token W = "[^ ]+"; pub struct All = Pair*; struct Pair = W W;', "é 🦀 left right"),
  );
  await page.getByRole("treeitem").filter({ hasText: 'W "left"' }).click();
  assert.deepEqual(await texts("#input .highlight"), ["left"]);
  await press("ArrowLeft", "ArrowLeft");
  assert.deepEqual(await texts("#input .highlight"), ["left right"]);
  assert.equal(await page.getByRole("treeitem").count(), 5);
  await editor("Input").press("End");
  await press("ArrowLeft");
  assert.deepEqual(await texts(".sheet [aria-selected=true] .token"), ['W "right"']);
});

test("errors are underlined in place", async () => {
  await open();
  await type("Input", "f(1 + * 2)");
  assert.equal(await status(), "Rejected: 1 error");
  assert.deepEqual(await texts("#input .cm-lintRange-error"), ["*"]);
  assert.match((await texts("#input-messages li"))[0] ?? "", /^1:7expected/);
  await showView(page, "Chart");
  assert.deepEqual(await texts(".set.failed h3"), ['Set 4 after "+"']);
  await type("Grammar", '// é\npub enum E { A = "a" Oops }');
  assert.deepEqual(await texts("#grammar .cm-lintRange-error"), ["Oops"]);
  assert.equal(await status(), "Waiting for the grammar");
});

test("a click loads an ambiguity's example, and shows its readings", async () => {
  await open(link(SUMS, "x"));
  assert.deepEqual(await texts("#grammar .cm-lintRange-warning"), ["E"]);
  await page.locator("#grammar-messages").getByRole("button", { name: "Try this input" }).click();
  await settled(page);
  assert.equal((await textOf("input")).replaceAll(" ", ""), "x+x+x");
  assert.equal(await status(), "Ambiguous: 2 parses");
  assert.deepEqual(await texts("#readings-view .cards h3"), ["Parse 1", "Parse 2"]);
  assert.match((await texts(".parting"))[0] ?? "", /^They part at E/);
  await showView(page, "Tree");
  const first = await texts(".sheet .row");
  await page.getByRole("button", { name: "Next parse" }).click();
  await settled(page);
  assert.notDeepEqual(await texts(".sheet .row"), first);
});

test("the input completes from what the grammar expects", async () => {
  await open("#example=query");
  await type("Input", "select a ");
  await page.keyboard.type("fr");
  await page.getByRole("option", { name: "from", exact: true }).click();
  assert.equal(await textOf("input"), "select a from");
  await page.keyboard.type(" t ");
  await page.locator("#expected").getByRole("button", { name: "where" }).click();
  assert.equal(await textOf("input"), "select a from t where");
});

test("a shared link restores the work in another profile", async () => {
  await open("#example=bnf");
  await page.selectOption("#start", "M");
  await type("Input", "1 * 2 é");
  const grammar = await textOf("grammar");
  await page.getByRole("button", { name: "Copy link" }).click();
  await page.getByText("Copied a link").waitFor();
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  await page.context().close();
  await open(copied.slice(site.url.length));
  assert.deepEqual([await textOf("grammar"), await textOf("input")], [grammar, "1 * 2 é"]);
  assert.deepEqual([await page.inputValue("#format"), await page.inputValue("#start")], ["bnf", "M"]);
});

test("a damaged or huge link is a message", async () => {
  for (const fragment of [link(SUMS, "x").slice(0, -9), link(SUMS, "x".repeat(20 << 20))]) {
    await open(fragment);
    assert.match((await page.textContent("#notice")) ?? "", /damaged or too large/);
    assert.equal(await status(), "Accepted");
    await page.context().close();
  }
});

test("markup in a grammar or an input stays text", async () => {
  const markup = "</svg></td><img/src=x/onerror=alert(1)>&amp;";
  await open(link(`S<i> -> '${markup}' | A<u>\nA<u> -> '${markup}'`, markup, "nltk"));
  for (const input of [markup, `${markup} ${markup}`]) {
    await type("Input", input);
    for (const view of VIEWS) {
      await showView(page, view);
      assert.equal(
        await page.locator("img:not(.cm-widgetBuffer), u, i:not(section > p > i)").count(),
        0,
        view,
      );
      const shown = (await page.textContent(".view:not([hidden])")) ?? "";
      if (input === markup && view !== "Types") assert.ok(shown.includes("</svg></td><img"), view);
    }
  }
});

test("a limit is a message, and the page works on", async () => {
  await open(link('pub rule S { S S, "a" }', "a"));
  await editor("Input").press("Control+a");
  await page.keyboard.insertText("a".repeat(5000));
  // The page answers while the worker is still at it.
  assert.equal(await page.getAttribute("#input-status", "aria-busy"), "true");
  await settled(page);
  assert.equal(await status(), "Stopped");
  assert.match((await texts("#input-messages li"))[0] ?? "", /needs more than \d+ (steps|bytes)/);
  await type("Input", "aaa");
  assert.equal(await status(), "Ambiguous: 2 parses");
});

test("a crash is a message, and the next edit starts the engine again", async () => {
  await open(link(SUMS, "x"));
  // A request that the engine cannot read makes it panic.
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      post.call(this, typeof message === "string" && message.includes('"input":"x+"') ? "{}" : message);
    };
  });
  await type("Input", "x+");
  assert.match((await texts("#input-messages li"))[0] ?? "", /the engine crashed: panicked/);
  await type("Input", "x+x");
  assert.equal(await status(), "Accepted");
});

test("every example is accepted, and so is its input after conversion", async () => {
  await open();
  const values = (id: string) =>
    page
      .locator(`#${id} option:not([value=""])`)
      .evaluateAll((all) => all.map((it) => it.getAttribute("value")));
  const [examples, formats] = [await values("gallery"), await values("format")];
  for (const format of formats)
    assert.ok(format === "earley" || examples.includes(format), `no example of ${format}`);
  for (const id of examples.slice(1)) {
    const before = await textOf("grammar");
    await page.selectOption("#gallery", id);
    await page.waitForFunction(
      (old) => !old.startsWith(document.querySelector(".cm-line")?.textContent ?? ""),
      before,
    );
    await settled(page);
    assert.match((await status()) ?? "", /^(Accepted|Ambiguous)/, `${id}`);
    assert.doesNotMatch((await page.textContent("#grammar-status")) ?? "", /error/, `${id}`);
    if (!formats.includes(id)) continue;
    await page.getByRole("button", { name: "Convert to grammar!" }).click();
    await page.locator("#convert").waitFor({ state: "hidden" });
    await settled(page);
    assert.match((await status()) ?? "", /^(Accepted|Ambiguous)/, `${id}, converted`);
  }
});

test("the chart goes token by token", async () => {
  await open("#example=jerly");
  await showView(page, "Chart");
  assert.deepEqual(await texts("#cell-0-5 div"), ["S->S+A.", "S->S.+A"]);
  await page.getByRole("button", { name: "Previous token" }).click();
  await settled(page);
  assert.deepEqual(await texts(".set h3"), ['Set 4 after "+"']);
  assert.deepEqual([await texts("#input .highlight"), await texts("#cell-0-5")], [["+"], []]);
});

test("a diagram links to the rules that it uses", async () => {
  await open("#example=json");
  await showView(page, "Diagrams");
  await page.locator(".railroad a", { hasText: "Member" }).locator("text").click();
  assert.deepEqual(await texts(".diagram:focus h3"), ["Member"]);
  assert.ok(page.url().endsWith("#example=json"));
});

test("the verdict comes with the conflicts, and the example's cure removes them", async () => {
  await open("#example=else");
  await showView(page, "Verdict");
  assert.deepEqual(await texts("#verdict-view h2"), ["Ambiguous", "1 conflict"]);
  await type("Grammar", (await textOf("grammar")).replace('("else" Stmt)?', '("else" Stmt | !"else")'));
  assert.deepEqual(await texts("#verdict-view h2"), ["Unambiguous", "No conflicts"]);
  assert.equal(await status(), "Accepted");
});

test("a skip can be added to a grammar of another format", async () => {
  await open(link('<S> ::= "a" "b"', "a -- comment\nb"));
  assert.match((await status()) ?? "", /^Rejected/);
  await page.getByRole("textbox", { name: "Pattern to skip" }).fill("--.*");
  await settled(page);
  assert.equal(await status(), "Accepted");
});

test("an unfinished line of Python still has a tree, and every view works on it", async () => {
  await open("#example=python");
  await type("Input", "def f(x):\n    y = (x +\n    return y\n");
  assert.match((await status()) ?? "", /^Rejected/);
  assert.equal((await texts(".sheet .rules"))[0]?.startsWith("Module"), true);
  for (const view of VIEWS) {
    await showView(page, view);
    assert.deepEqual(await texts(".view:not([hidden]) > .messages li"), [], view);
  }
});

test("the derived types are shown", async () => {
  await open();
  await showView(page, "Types");
  assert.match(
    await textOf("types-view"),
    /pub enum Expr<'i> \{\n {4}Num\(f64\),.*Add\(Box<Expr<'i>>, Box<Expr<'i>>\),/s,
  );
});

test("the keyboard reaches every view, and no editor traps it", async () => {
  await open();
  const stops = [];
  while (stops.at(-1) !== "tree-view-tab" && stops.length < 20) {
    await page.keyboard.press("Tab");
    stops.push(await page.evaluate(() => document.activeElement?.id || document.activeElement?.ariaLabel));
  }
  assert.ok(stops.includes("Grammar") && stops.includes("Input"), stops.join());
  for (const view of [...VIEWS.slice(1), "Tree"]) {
    await press("ArrowRight");
    assert.deepEqual(await texts("[role=tab][aria-selected=true]"), [view]);
  }
  await press("Tab", "Tab", "Tab", "ArrowDown", "ArrowDown", "Enter");
  assert.equal(await page.evaluate(() => getSelection()?.toString()), "2");
});

test("no view is wider than a phone or a laptop", async () => {
  for (const device of [PHONE, LAPTOP]) {
    await open("#example=else", device);
    for (const view of VIEWS) {
      await showView(page, view);
      assert.equal(
        await page.evaluate(() => document.documentElement.scrollWidth),
        device.viewport.width,
        view,
      );
    }
    await page.context().close();
  }
});
