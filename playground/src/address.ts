/** Keeps the page's address in step with the editors, so that a reload or the Back button loses nothing. */

import { byId, element } from "./dom.ts";
import { GALLERY } from "./gallery.ts";
import { pack, unpack, type Work } from "./link.ts";
import { copy, notify } from "./messages.ts";

/** In milliseconds. Browsers refuse to change an address at every keystroke. */
const SAVE_DELAY = 500;

export class Address {
  readonly #gallery = byId<HTMLSelectElement>("gallery");
  readonly #read: () => Work;
  readonly #show: (work: Work) => void;
  /** Set while the editors have changes that the address lacks. */
  #timer: number | undefined;
  /** Counts the changes of the address and of the work, so that a slow step can tell that it is outdated. */
  #version = 0;
  #isOpening = false;

  constructor(read: () => Work, show: (work: Work) => void) {
    this.#read = read;
    this.#show = show;
    const groups = Map.groupBy(GALLERY, ({ group }) => group);
    for (const [label, entries] of groups) {
      const options = entries.map(({ id, title }) => element("option", { value: id }, title));
      this.#gallery.append(element("optgroup", { label }, ...options));
    }
    this.#gallery.onchange = async () => {
      const fragment = `example=${this.#gallery.value}`;
      if (this.#timer !== undefined) await this.#save();
      location.hash = fragment;
    };
    byId("share").onclick = async () => {
      await this.#save();
      const done = "Copied a link that holds this grammar and input.";
      await copy(location.href, done, "The address of this page now holds the grammar and the input.");
    };
    window.addEventListener("hashchange", () => void this.open());
  }

  /** Shows what the address holds, or else the first example. */
  async open(): Promise<void> {
    const version = ++this.#version;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const fragment = new URLSearchParams(location.hash.slice(1));
    const [packed, id] = [fragment.get("z"), fragment.get("example")];
    const shared = packed === null ? undefined : await unpack(packed);
    if (version !== this.#version) return;
    if (packed !== null && !shared)
      notify("This link is damaged or too large, so here is the first example.");
    const example = GALLERY.find((entry) => entry.id === id) ?? GALLERY[0];
    this.#gallery.value = shared ? "" : example.id;
    this.#isOpening = true;
    this.#show(shared ?? example);
    this.#isOpening = false;
  }

  /** Notes an edit. */
  touch(): void {
    if (this.#isOpening) return;
    this.#version++;
    this.#gallery.value = "";
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => void this.#save(), SAVE_DELAY);
  }

  async #save(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const version = this.#version;
    const packed = await pack(this.#read());
    if (version === this.#version) history.replaceState(null, "", `#z=${packed}`);
  }
}
