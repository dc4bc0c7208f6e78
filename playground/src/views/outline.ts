/**
 * A tree widget over the engine's rows. Only the rows in sight have elements, so the cost of showing a tree
 * hardly grows with its size. The keys are those of the WAI-ARIA tree pattern.
 */

import { element, fill } from "../dom.ts";
import type { Row } from "../engine/protocol.ts";
import { type Stretch, Text } from "../text.ts";

/** In pixels. */
const ROW_HEIGHT = 24;
const INDENT = 16;
/** The rows that are drawn beyond each edge, so that scrolling shows no gap. */
const MARGIN = 10;
const LONGEST_EXCERPT = 80;
/** A longer chain of rules shows only its ends, unless its row is selected. */
const LONGEST_CHAIN = 3;

export interface OutlineEvents {
  /** The pointer is over this text's row, or has left. */
  point(stretch: Stretch | null): void;
  choose(stretch: Stretch): void;
  /** Enter or a double click. */
  open(stretch: Stretch): void;
}

export class Outline {
  readonly #scroller: HTMLElement;
  readonly #sheet = element("div", { class: "sheet", role: "none" });
  readonly #events: OutlineEvents;
  #rows: Row[] = [];
  #text = new Text("");
  /** For each offset, the depths of the folded rows that start there. This outlasts a new parse. */
  #folds = new Map<number, Set<number>>();
  /** The indices of the rows that no fold hides. */
  #visible: number[] = [];
  #selected: number | undefined;

  constructor(scroller: HTMLElement, events: OutlineEvents) {
    this.#scroller = scroller;
    this.#events = events;
    scroller.role = "tree";
    scroller.ariaLabel = "Parse tree";
    scroller.append(this.#sheet);
    scroller.onscroll = () => this.#draw();
    scroller.onkeydown = (event) => this.#press(event);
    // Rows are drawn anew while a button is down, and then no click would follow.
    scroller.onmousedown = (event) => this.#click(event);
    scroller.onmousemove = (event) => events.point(this.#stretch(rowAt(event) ?? this.#selected));
    scroller.onmouseleave = () => events.point(this.#stretch(this.#selected));
    new ResizeObserver(() => this.#draw()).observe(scroller);
  }

  show(rows: Row[], text: Text): void {
    [this.#rows, this.#text, this.#selected] = [rows, text, undefined];
    this.#layOut();
  }

  /** Selects the deepest row that holds an offset, or else ends at it, and gives its text. */
  selectAt(offset: number): Stretch | null {
    const byte = this.#text.byteAt(offset);
    const holds = this.#rows.findLastIndex(({ start, end }) => start <= byte && byte < end);
    const ends = this.#rows.findLastIndex(({ start, end }) => start < byte && byte === end);
    const found = this.#rows[holds]?.token ? holds : Math.max(ends, holds);
    if (found < 0) return null;
    for (let at = this.#parent(found); at !== undefined; at = this.#parent(at)) this.#setFolded(at, false);
    this.#layOut();
    this.#select(found);
    return this.#stretch(found);
  }

  moveFolds(move: (offset: number) => number): void {
    this.#folds = new Map([...this.#folds].map(([offset, depths]) => [move(offset), depths]));
  }

  /** The root stays open. */
  foldAll(): void {
    for (let at = 1; at < this.#rows.length; at++) this.#setFolded(at, this.#hasChildren(at));
    this.#selected = undefined;
    this.#layOut();
  }

  unfoldAll(): void {
    this.#folds.clear();
    this.#layOut();
  }

  #row(at: number): Row {
    return this.#rows[at] as Row;
  }

  #stretch(at: number | undefined): Stretch | null {
    return at === undefined ? null : this.#text.stretch(this.#row(at));
  }

  #hasChildren(at: number): boolean {
    return (this.#rows[at + 1]?.depth ?? 0) > this.#row(at).depth;
  }

  #parent(at: number): number | undefined {
    let before = at - 1;
    while (before >= 0 && this.#row(before).depth >= this.#row(at).depth) before--;
    return before < 0 ? undefined : before;
  }

  #isFolded(at: number): boolean {
    const { start, depth } = this.#row(at);
    return this.#folds.get(this.#text.unitAt(start))?.has(depth) ?? false;
  }

  #setFolded(at: number, isFolded: boolean): void {
    const { start, depth } = this.#row(at);
    const offset = this.#text.unitAt(start);
    if (isFolded) this.#folds.set(offset, (this.#folds.get(offset) ?? new Set<number>()).add(depth));
    else this.#folds.get(offset)?.delete(depth);
  }

  #toggle(at: number): void {
    this.#setFolded(at, this.#hasChildren(at) && !this.#isFolded(at));
    this.#layOut();
  }

  #layOut(): void {
    this.#visible = [];
    let hiddenBelow = Infinity;
    this.#rows.forEach(({ depth }, at) => {
      if (depth > hiddenBelow) return;
      this.#visible.push(at);
      hiddenBelow = this.#isFolded(at) ? depth : Infinity;
    });
    this.#sheet.style.height = `${this.#visible.length * ROW_HEIGHT}px`;
    this.#draw();
  }

  #draw(): void {
    const { scrollTop, clientHeight } = this.#scroller;
    const first = Math.max(Math.floor(scrollTop / ROW_HEIGHT) - MARGIN, 0);
    const shown = this.#visible.slice(first, Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + MARGIN);
    this.#sheet.style.paddingTop = `${first * ROW_HEIGHT}px`;
    fill(
      this.#sheet,
      shown.map((at) => this.#element(at)),
    );
    const isShown = this.#selected !== undefined && shown.includes(this.#selected);
    this.#scroller.setAttribute("aria-activedescendant", isShown ? `row-${this.#selected}` : "");
  }

  #element(at: number): HTMLElement {
    const row = this.#row(at);
    const { depth, rules, token, mark } = row;
    const isSelected = at === this.#selected;
    const chain = rules.length > LONGEST_CHAIN && !isSelected ? [rules[0], "…", rules.at(-1)] : rules;
    const { from, to } = this.#text.stretch(row);
    const excerpt = this.#text.string.slice(from, Math.min(to, from + LONGEST_EXCERPT)).replace(/\s+/g, " ");
    const made = element(
      "div",
      {
        id: `row-${at}`,
        class: `row ${mark ?? ""}`,
        role: "treeitem",
        "data-row": at,
        "aria-level": depth + 1,
      },
      element("span", { class: "rails", style: `width: ${depth * INDENT}px` }),
      element("span", { class: "twisty", "aria-hidden": "true" }),
      element("span", { class: "rules" }, chain.join(" › ")),
      token === null
        ? element("span", { class: "excerpt" }, from === to ? "ε" : excerpt)
        : element("span", { class: "token" }, token),
    );
    made.style.height = `${ROW_HEIGHT}px`;
    made.ariaSelected = String(isSelected);
    if (this.#hasChildren(at)) made.ariaExpanded = String(!this.#isFolded(at));
    return made;
  }

  /** Selects a row that is visible, and scrolls to it. */
  #select(at: number): void {
    const scroller = this.#scroller;
    const [top, left] = [this.#visible.indexOf(at) * ROW_HEIGHT, this.#row(at).depth * INDENT];
    const isNear = Math.abs(at - (this.#selected ?? Infinity)) <= 1;
    const lowest = top + 2 * ROW_HEIGHT - scroller.clientHeight;
    if (scroller.scrollTop > top || scroller.scrollTop < lowest) {
      const nearest = Math.max(Math.min(scroller.scrollTop, top), lowest);
      scroller.scrollTop = isNear ? nearest : top - scroller.clientHeight / 2;
    }
    this.#selected = at;
    this.#draw();
    scroller.scrollLeft = Math.max(left - scroller.clientWidth / 2, 0);
  }

  #choose(at: number | undefined): void {
    if (at === undefined) return;
    this.#select(at);
    this.#events.choose(this.#text.stretch(this.#row(at)));
  }

  #click(event: MouseEvent): void {
    const at = rowAt(event);
    if (at === undefined || event.button !== 0) return;
    event.preventDefault();
    this.#scroller.focus({ preventScroll: true });
    const isTwisty = (event.target as Element).matches(".twisty");
    if (isTwisty) this.#toggle(at);
    this.#choose(at);
    if (event.detail === 2 && !isTwisty) this.#events.open(this.#text.stretch(this.#row(at)));
  }

  #press(event: KeyboardEvent): void {
    if (this.#rows.length === 0 || event.altKey || event.ctrlKey || event.metaKey) return;
    const at = this.#selected ?? 0;
    const line = this.#selected === undefined ? -1 : this.#visible.indexOf(at);
    const page = Math.floor(this.#scroller.clientHeight / ROW_HEIGHT) - 1;
    const goTo = (line: number) =>
      this.#choose(this.#visible[Math.min(Math.max(line, 0), this.#visible.length - 1)]);
    const isOpen = this.#hasChildren(at) && !this.#isFolded(at);
    const actions: Record<string, () => void> = {
      ArrowDown: () => goTo(line + 1),
      ArrowUp: () => goTo(line - 1),
      PageDown: () => goTo(line + page),
      PageUp: () => goTo(line - page),
      Home: () => goTo(0),
      End: () => goTo(Infinity),
      ArrowRight: () => (isOpen ? goTo(line + 1) : this.#toggle(at)),
      ArrowLeft: () => (isOpen ? this.#toggle(at) : this.#choose(this.#parent(at))),
      " ": () => this.#toggle(at),
      Enter: () => this.#events.open(this.#text.stretch(this.#row(at))),
    };
    const action = actions[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }
}

function rowAt({ target }: Event): number | undefined {
  const row = (target as Element).closest<HTMLElement>("[data-row]");
  return row ? Number(row.dataset.row) : undefined;
}
