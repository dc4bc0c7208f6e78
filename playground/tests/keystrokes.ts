/**
 * Measures how soon the tree follows a keystroke, with the Python example's grammar: `npm run measure FILE.py`.
 *
 * It types a line into the middle of the file, a key at a time, so the text is sound after some keys and must
 * be repaired after the others. The delay runs from the key's event to the end of the frame that shows its tree.
 */

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { link, serve, settled } from "./site.ts";

const LINE = "total = sum(price * count for price, count in items if count > 0) + fees['shipping']";

/** Runs in the page. */
function nextTree(): Promise<number> {
  return new Promise((resolve) => {
    const status = document.getElementById("input-status") as HTMLElement;
    const onKey = ({ timeStamp }: Event) => {
      const observer = new MutationObserver(() => {
        if (status.ariaBusy === "true") return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
      });
      observer.observe(status, { attributeFilter: ["aria-busy"] });
    };
    document.addEventListener("keydown", onKey, { once: true, capture: true });
  });
}

function summary(times: number[]): string {
  const at = (share: number) =>
    times.toSorted((a, b) => a - b)[Math.floor(share * (times.length - 1))]?.toFixed(0);
  return `median ${at(0.5)} ms, 90% within ${at(0.9)} ms, worst ${at(1)} ms`;
}

const input = readFileSync(resolve(process.env.INIT_CWD ?? ".", process.argv[2] ?? ""), "utf8");
const lines = input.split("\n");
const middle = lines.findIndex((line, nth) => nth >= lines.length / 2 && /^(def|class) /.test(line));

const site = await serve();
const page = await site.open(link(readFileSync("../examples/python/python.earley", "utf8"), input));
await settled(page);
await page.getByRole("textbox", { name: "Input" }).focus();
for (let line = 0; line < middle; line++) await page.keyboard.press("ArrowDown");
for (const key of ["Home", "Enter", "ArrowUp"]) await page.keyboard.press(key);
await settled(page);

const system = await site.browser.newBrowserCDPSession();
/** Of the page and its workers together, in milliseconds. Unlike the delay, it holds on a busy machine. */
async function processorTime(): Promise<number> {
  const { processInfo } = await system.send("SystemInfo.getProcessInfo");
  return processInfo.reduce((sum, { type, cpuTime }) => sum + (type === "renderer" ? 1000 * cpuTime : 0), 0);
}

const samples = [];
for (const key of LINE) {
  const before = await processorTime();
  const pending = await page.evaluateHandle(`({ delay: (${nextTree})() })`);
  await page.keyboard.press(key);
  const delay = await pending.evaluate((it) => (it as { delay: Promise<number> }).delay);
  const spent = (await processorTime()) - before;
  samples.push({ delay, spent, text: (await page.textContent("#input-status"))?.split(":")[0] });
}
console.log(`${lines.length - 1} lines, ${input.length} characters`);
for (const text of new Set(samples.map(({ text }) => text))) {
  const some = samples.filter((sample) => sample.text === text);
  console.log(`${text}, ${some.length} keys`);
  console.log(`  delay:          ${summary(some.map(({ delay }) => delay))}`);
  console.log(`  processor time: ${summary(some.map(({ spent }) => spent))}`);
}
await site.close();
