/** Serves the built site on loopback, and opens it in Chromium. */

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { deflateRawSync } from "node:zlib";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";

export const LAPTOP = { viewport: { width: 1366, height: 768 } };
export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

/** `.wasm` is left out, as on the hosts that do not know it. */
const MEDIA_TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
};
/** A static host may put the site in any folder. */
const FOLDER = "/some/folder/";
const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
];

export const FILES = new Map(readdirSync("dist").map((name) => [name, readFileSync(`dist/${name}`)]));

export interface Site {
  url: string;
  /** A page in a new profile. Its errors, dialogs and requests to other hosts go to `mishaps`. */
  open(fragment?: string, options?: BrowserContextOptions): Promise<Page>;
  mishaps: string[];
  browser: Browser;
  close(): Promise<void>;
}

export async function serve(): Promise<Site> {
  const server = createServer((request, response) => {
    const name = request.url?.replace(FOLDER, "") || "index.html";
    const file = FILES.get(name);
    response.writeHead(file ? 200 : 404, {
      "Content-Type": MEDIA_TYPES[extname(name)] ?? "application/octet-stream",
    });
    response.end(file);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${FOLDER}`;
  const executablePath =
    process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: QUIET });
  const mishaps: string[] = [];
  return {
    url,
    mishaps,
    browser,
    async open(fragment = "", options = LAPTOP) {
      const page = await browser.newPage({ ...options, permissions: ["clipboard-read", "clipboard-write"] });
      page.setDefaultTimeout(30_000);
      page.context().on("request", (request) => request.url().startsWith(url) || mishaps.push(request.url()));
      page.on("pageerror", (error) => mishaps.push(String(error)));
      page.on("console", (message) => message.type() === "error" && mishaps.push(message.text()));
      page.on("dialog", (dialog) => mishaps.push(`dialog: ${dialog.message()}`));
      await page.goto(url + fragment);
      return page;
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}

/** Written apart from the page's own code, so that a change that would break shared links fails here. */
export function link(grammar: string, input: string, format: string | null = null): string {
  return `#z=${deflateRawSync(JSON.stringify({ grammar, input, format })).toString("base64url")}`;
}

/** Waits until neither editor awaits an answer, nor does the view. */
export async function settled(page: Page): Promise<void> {
  await page.waitForFunction(
    () =>
      document.querySelectorAll(".status[aria-busy=false]").length === 2 &&
      !document.querySelector(".view[aria-busy=true]:not([hidden])"),
  );
}

export async function showView(page: Page, name: string): Promise<void> {
  await page.getByRole("tab", { name }).click();
  await settled(page);
}
