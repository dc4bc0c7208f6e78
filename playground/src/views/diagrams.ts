/** A railroad diagram for each rule, with links to the rules that it uses and to those that use it. */

import { button, counted, element, fill, setEngineHtml } from "../dom.ts";
import type { RuleDiagram } from "../engine/protocol.ts";
import { type Change, type Context, View } from "./view.ts";

/** More would hold up the page while they are laid out. */
const MOST_DIAGRAMS = 1000;
const MOST_USERS = 12;
/** In pixels: what the margins take, and a width below which wrapping no longer helps. */
const MARGINS = 40;
const LEAST_WIDTH = 420;

/** The id that a link leads to. The diagrams' own links are SVG's. */
function targetOf(link: Element): string {
  return (link.getAttribute("href") ?? link.getAttribute("xlink:href") ?? "").slice(1);
}

export class DiagramsView extends View {
  readonly follows: Change[] = ["grammar", "width"];
  readonly #caption = element("span", { class: "caption" });

  constructor(context: Context) {
    super("Diagrams", context);
    fill(this.bar, [this.#caption]);
    this.body.onclick = (event) => {
      const link = (event.target as Element).closest("a");
      if (!link) return;
      // The page's fragment holds the user's work, so a link must not replace it.
      event.preventDefault();
      const section = document.getElementById(targetOf(link));
      if (!section) return;
      section.focus({ preventScroll: true });
      this.body.scrollTop = section.offsetTop;
    };
  }

  async update(): Promise<void> {
    const width = Math.max(this.body.clientWidth - MARGINS, LEAST_WIDTH);
    const all = await this.ask("diagrams", { width });
    if (!all) return;
    const drawn = all
      .slice(0, MOST_DIAGRAMS)
      .map((diagram) => ({ diagram, section: this.#section(diagram) }));
    const users = new Map(all.map(({ anchor }) => [anchor, new Set<RuleDiagram>()]));
    for (const { diagram, section } of drawn) {
      for (const link of section.querySelectorAll("a")) users.get(targetOf(link))?.add(diagram);
    }
    for (const { diagram, section } of drawn) section.append(usedBy([...(users.get(diagram.anchor) ?? [])]));
    fill(
      this.body,
      drawn.map(({ section }) => section),
    );
    const rules = counted(all.length, "rule");
    this.#caption.textContent =
      drawn.length < all.length
        ? `The first ${drawn.length} of ${rules}`
        : `${rules}. A square box leads to its rule; a round one is a token.`;
  }

  #section({ name, anchor, place, html }: RuleDiagram): HTMLElement {
    const { editor } = this.context.grammar;
    const stretch = place && editor.text.stretch(place);
    const title = stretch
      ? button(name, () => editor.select(stretch), { title: "Go to its definition" })
      : name;
    const picture = element("div", { class: "track" });
    setEngineHtml(picture, html);
    return element(
      "section",
      { id: anchor, class: "diagram", tabindex: -1 },
      element("h3", {}, title),
      picture,
    );
  }
}

function usedBy(users: RuleDiagram[]): HTMLElement {
  const links = users
    .slice(0, MOST_USERS)
    .map(({ name, anchor }) => element("a", { href: `#${anchor}` }, name));
  const more = users.length - links.length;
  return element(
    "p",
    { class: "users" },
    users.length > 0 && "Used by",
    ...links,
    more > 0 && `and ${more} more`,
  );
}
