/** In percent: the least that either pane keeps, and what one key press moves. */
const LEAST = 15;
const STEP = 3;

/** Lets the pointer or the arrow keys move the line between two panes, which is their parent's `--split`. */
export function makeSplitter(line: HTMLElement): void {
  const parent = line.parentElement as HTMLElement;
  const isVertical = line.ariaOrientation === "vertical";
  const moveTo = (percent: number) => {
    const split = Math.min(Math.max(percent, LEAST), 100 - LEAST);
    line.ariaValueNow = String(Math.round(split));
    parent.style.setProperty("--split", `${split}%`);
  };
  moveTo(Number(line.ariaValueNow));
  line.onpointerdown = (event) => {
    event.preventDefault();
    line.setPointerCapture(event.pointerId);
  };
  line.onpointermove = ({ pointerId, clientX, clientY }) => {
    if (!line.hasPointerCapture(pointerId)) return;
    const { left, top, width, height } = parent.getBoundingClientRect();
    moveTo(100 * (isVertical ? (clientX - left) / width : (clientY - top) / height));
  };
  line.onkeydown = (event) => {
    const direction = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    moveTo(Number(line.ariaValueNow) + direction * STEP);
  };
}
