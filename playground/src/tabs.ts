/** Shows one view at a time. Only that one is kept up to date; another catches up when it is shown. */

import { button } from "./dom.ts";
import { roveFocus } from "./keys.ts";
import type { Change, View } from "./views/view.ts";

export class Tabs {
  readonly #tabs = new Map<View, HTMLElement>();
  /** The changes that each view has yet to show. */
  readonly #missed = new Map<View, Set<Change>>();
  #shown: View | undefined;

  constructor(pane: HTMLElement, list: HTMLElement, views: View[]) {
    for (const view of views) {
      const { panel, title } = view;
      const attributes = { role: "tab", id: `${panel.id}-tab`, "aria-controls": panel.id };
      const tab = button(title, () => this.show(view), attributes);
      panel.setAttribute("aria-labelledby", tab.id);
      list.append(tab);
      pane.append(panel);
      this.#tabs.set(view, tab);
      this.#missed.set(view, new Set());
    }
    roveFocus(list, "[role=tab]", (tab) => tab.click());
    if (views[0]) this.#select(views[0]);

    let width: number | undefined;
    new ResizeObserver(() => {
      if (width !== undefined && width !== pane.clientWidth) this.tell("width");
      width = pane.clientWidth;
    }).observe(pane);
  }

  show(view: View): void {
    this.#select(view);
    this.#tabs.get(view)?.scrollIntoView({ block: "nearest", inline: "nearest" });
    this.#catchUp(view);
  }

  tell(change: Change): void {
    for (const [view, missed] of this.#missed) {
      if (view.follows.includes(change)) missed.add(change);
    }
    if (this.#shown) this.#catchUp(this.#shown);
  }

  #select(view: View): void {
    this.#shown = view;
    for (const [other, tab] of this.#tabs) {
      other.panel.hidden = other !== view;
      tab.ariaSelected = String(other === view);
      tab.tabIndex = other === view ? 0 : -1;
    }
  }

  #catchUp(view: View): void {
    const missed = this.#missed.get(view);
    if (!missed?.size) return;
    this.#missed.set(view, new Set());
    void view.update(missed);
  }
}
