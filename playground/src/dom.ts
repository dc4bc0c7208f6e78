/** Builds elements. Strings become text nodes, so nothing that passes through here is read as markup. */

type Child = Node | string | null | undefined | false;
type Attributes = Record<string, string | number>;

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  fill(made, children);
  return made;
}

export function fill(parent: Element, children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => typeof child === "string" || child instanceof Node));
}

export function button(label: Child, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const made = element("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", onClick);
  return made;
}

/** Unlike `disabled`, this leaves the keyboard's focus on a button that has just reached its end. */
export function enable(control: HTMLElement, isEnabled: boolean): void {
  control.ariaDisabled = String(!isEnabled);
}

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`index.html has no #${id}`);
  return found as T;
}

/** The one way in for markup: the `html` of an answer, in which the engine has escaped all text. */
export function setEngineHtml(parent: Element, html: string): void {
  parent.innerHTML = html;
}

/** Text in which `backticks` mark code, as in the engine's messages. */
export function withCode(text: string): Child[] {
  return text.split(/`([^`]+)`/).map((part, nth) => (nth % 2 ? element("code", {}, part) : part));
}

/** `1 parse`, `2 parses`. The engine gives counts as digits, since they can be of any size. */
export function counted(count: number | string, noun: string): string {
  const digits = String(count);
  if (digits === "infinite") return `infinitely many ${noun}s`;
  if (digits.length > 12) return `about ${digits[0]}.${digits[1]}e${digits.length - 1} ${noun}s`;
  return `${Number(digits).toLocaleString("en")} ${noun}${digits === "1" ? "" : "s"}`;
}
