/** Lets the arrow keys, Home and End move among a row of controls that is one stop for the Tab key. */
export function roveFocus(row: HTMLElement, selector: string, onMove?: (control: HTMLElement) => void): void {
  row.addEventListener("keydown", (event) => {
    const controls = [...row.querySelectorAll<HTMLElement>(selector)];
    const at = controls.indexOf(event.target as HTMLElement);
    const moves: Record<string, number> = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 };
    const to = moves[event.key];
    const control = to === undefined ? undefined : controls.at(to % controls.length);
    if (!control) return;
    event.preventDefault();
    for (const other of controls) other.tabIndex = other === control ? 0 : -1;
    control.focus();
    onMove?.(control);
  });
}
