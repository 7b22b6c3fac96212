const SMALLEST_LEGIBLE = 0.9;
const LARGEST_AT_FIRST = 1.25;

/** Scroll a pane, and never the page, until an element is well inside it. */
function reveal(pane, element, sideways) {
  const outer = pane.getBoundingClientRect();
  const inner = element.getBoundingClientRect();
  const shift = (start, size, room) =>
    start < 0.12 * room || start + size > 0.88 * room ? start + (size - room) / 2 : 0;
  pane.scrollTop += shift(inner.top - outer.top, inner.height, pane.clientHeight);
  if (sideways) pane.scrollLeft += shift(inner.left - outer.left, inner.width, pane.clientWidth);
}

/** A tree in its frame, with zoom, dragging, and a map when much of it is out of sight. */
class Canvas {
  constructor(frame) {
    this.frame = frame;
    this.pane = frame.querySelector(".canvas");
    this.picture = this.pane.querySelector("svg");
    this.map = frame.querySelector(".map");
    this.size = this.picture.viewBox.baseVal;
    this.scale = 1;
    this.zoomTo(this.legibleScale());
    this.pane.addEventListener("scroll", () => this.drawMap());
    this.picture.addEventListener("pointermove", (event) => this.drag(event));
    this.map.addEventListener("pointerdown", (event) => this.followMap(event));
    this.map.addEventListener("pointermove", (event) => this.followMap(event));
    new ResizeObserver(() => this.drawMap()).observe(frame);
  }

  wholeScale() {
    const { offsetWidth, offsetHeight } = this.frame;
    return Math.min((offsetWidth - 4) / this.size.width, (offsetHeight - 4) / this.size.height);
  }

  legibleScale() {
    return Math.min(Math.max(this.wholeScale(), SMALLEST_LEGIBLE), LARGEST_AT_FIRST);
  }

  zoomBy(factor) {
    this.zoomTo(Math.min(Math.max(this.scale * factor, Math.min(this.wholeScale(), 0.5)), 3));
  }

  toggleFit() {
    this.zoomTo(this.scale === this.wholeScale() ? this.legibleScale() : this.wholeScale());
  }

  zoomTo(scale) {
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.pane;
    const x = (scrollLeft + clientWidth / 2) / this.scale;
    const y = (scrollTop + clientHeight / 2) / this.scale;
    this.scale = scale;
    this.picture.style.width = `${this.size.width * scale}px`;
    this.picture.style.height = `${this.size.height * scale}px`;
    this.centreOn(x, y);
    this.drawMap();
  }

  centreOn(x, y) {
    const { clientWidth, clientHeight } = this.pane;
    this.pane.scrollTo(x * this.scale - clientWidth / 2, y * this.scale - clientHeight / 2);
  }

  show(node) {
    reveal(this.pane, node, true);
  }

  /** Centre on two nodes, if the pane has room for both. */
  showTogether(...nodes) {
    const [a, b] = nodes.map((node) => node.getBoundingClientRect());
    const [left, right] = [Math.min(a.left, b.left), Math.max(a.right, b.right)];
    const [top, bottom] = [Math.min(a.top, b.top), Math.max(a.bottom, b.bottom)];
    if (right - left > this.pane.clientWidth || bottom - top > this.pane.clientHeight) return;
    const origin = this.picture.getBoundingClientRect();
    const [x, y] = [(left + right) / 2 - origin.left, (top + bottom) / 2 - origin.top];
    this.centreOn(x / this.scale, y / this.scale);
  }

  drag(event) {
    if (event.pointerType !== "mouse" || event.buttons !== 1) return;
    this.pane.scrollBy(-event.movementX, -event.movementY);
  }

  followMap(event) {
    if (event.buttons !== 1) return;
    const point = new DOMPoint(event.clientX, event.clientY);
    const { x, y } = point.matrixTransform(this.map.getScreenCTM().inverse());
    this.centreOn(x, y);
  }

  drawMap() {
    const { width, height } = this.size;
    const { offsetWidth, offsetHeight } = this.frame;
    const small = Math.min((0.15 * offsetWidth) / width, (0.6 * offsetHeight) / height);
    const useful = Math.min(width, height) * small > 16;
    this.map.classList.toggle("needed", useful && this.scale > 1.8 * this.wholeScale());
    this.map.style.width = `${width * small}px`;
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.pane;
    const seen = { x: scrollLeft, y: scrollTop, width: clientWidth, height: clientHeight };
    for (const [name, length] of Object.entries(seen)) {
      this.map.lastElementChild.setAttribute(name, length / this.scale);
    }
  }
}
