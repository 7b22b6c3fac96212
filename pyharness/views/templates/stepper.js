const CANDIDATES_LISTED = 30;
const PLAY_INTERVAL_MS = 400;
const KEYS = { ArrowLeft: "back", ArrowRight: "forward", Home: "first", End: "last" };
const KEYS_ON_ROWS = { ...KEYS, ArrowUp: "back", ArrowDown: "forward" };

/** An element whose strings stay text, whatever a user's names hold. */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function nodeButton(node, ...label) {
  const button = element("button", ...label);
  button.dataset.goto = node;
  button.setAttribute("aria-label", `Go to node ${node}`);
  return button;
}

function outcome({ fate, rule }) {
  if (fate === "separated") return rule ? `separated, then closed by ${rule}` : "separated into its children";
  return rule ? `closed by ${rule}` : fate === "open" ? "still open" : fate;
}

/** Moves the row, the node, the candidates and the best solution of one run together. */
class Stepper {
  constructor(root) {
    this.root = root;
    ({ steps: this.steps, reasons: this.reasons } = JSON.parse(root.querySelector("script").textContent));
    this.places = new Map(this.steps.map((step, place) => [step.node, place]));
    this.slider = root.querySelector("input");
    this.rows = root.querySelector(".rows");
    this.canvas = new Canvas(root.querySelector(".frame"));
    this.marks = [];
    for (const mark of root.querySelectorAll(".mark")) this.marks[mark.dataset.mark] = mark;
    this.actions = {
      first: () => this.go(0),
      back: () => this.go(this.place - 1),
      forward: () => this.go(this.place + 1),
      last: () => this.go(this.steps.length - 1),
      play: () => this.play(!this.timer),
      smaller: () => this.canvas.zoomBy(0.8),
      larger: () => this.canvas.zoomBy(1.25),
      fit: () => this.canvas.toggleFit(),
    };
    this.slider.addEventListener("input", () => this.go(this.slider.valueAsNumber));
    root.parentElement.addEventListener("click", (event) => this.click(event.target));
    this.open();
  }

  /** Begin at the last node that has evidence, with the best one in view; or else at the root. */
  open() {
    const printed = [...this.rows.querySelectorAll("[data-row][data-node]")];
    const places = printed.map((row) => this.places.get(Number(row.dataset.node)));
    this.go(Math.max(0, ...places));
    const [current, best] = [".current", ".best"].map((mark) => this.root.querySelector(`.mark${mark} .node`));
    if (best) this.canvas.showTogether(current, best);
  }

  click(target) {
    const { action, goto, node, find } =
      target.closest("[data-action], [data-goto], [data-node], [data-find]")?.dataset ?? {};
    if (action) this.actions[action]();
    if (node) this.goToNode(Number(node), target.closest(".rows"));
    if (find) this.findRow(find);
    if (goto) {
      this.goToNode(Number(goto));
      this.slider.focus({ preventScroll: true }); // The button has just been replaced.
    }
  }

  goToNode(node, keepRows) {
    if (this.places.has(node)) this.go(this.places.get(node), keepRows);
  }

  findRow(row) {
    const lines = [...this.rows.querySelectorAll("[data-row]")].filter((l) => l.dataset.row === row);
    if (!lines.length) return;
    if (lines[0].dataset.node) this.goToNode(Number(lines[0].dataset.node));
    reveal(this.rows, lines[0]);
    this.rows.focus();
  }

  play(on) {
    clearInterval(this.timer);
    this.root.querySelector("[data-action=play]").textContent = on ? "Pause" : "Play";
    const atEnd = () => this.place === this.steps.length - 1;
    if (on && atEnd()) this.show(0);
    const tick = () => (atEnd() ? this.play(false) : this.show(this.place + 1));
    this.timer = on ? setInterval(tick, PLAY_INTERVAL_MS) : null;
  }

  go(place, keepRows) {
    this.play(false);
    this.show(Math.min(Math.max(place, 0), this.steps.length - 1), keepRows);
  }

  show(place, keepRows) {
    this.place = this.slider.value = place;
    const step = this.steps[place];
    const candidates = this.steps
      .slice(0, place + 1)
      .filter((one) => one.closed === null || one.closed > step.node)
      .sort((a, b) => a.rank - b.rank);
    this.slider.setAttribute("aria-valuetext", `node ${step.node}`);
    this.showNode(step);
    this.showCandidates(step, candidates);
    this.showTree(step, candidates);
    this.showRows(step, keepRows);
  }

  fill(name, ...children) {
    this.root.querySelector(`[data-show=${name}]`)?.replaceChildren(...children);
  }

  showNode(step) {
    const origin = step.parent === null ? "the root" : `from ${step.parent}`;
    const fate = step.closed === step.node || step.fate === "open" ? step.fate : `later ${step.fate}`;
    const facts = [origin, step.decision, step.bound && `bound ${step.bound}`, fate].filter(Boolean);
    this.fill("node", element("strong", `${step.node}`), ` · ${facts.join(" · ")}`);
    this.fill("rule", outcome(step));
    this.fill("reasons", this.reasons[step.node] ?? `This row is too far down for the page. Add --explain ${step.node} to the command.`);
    const [finder, value] = step.best ?? [];
    const link = this.places.has(finder) ? nodeButton(finder, `node ${finder}`) : `node ${finder}`;
    this.fill("best", ...(step.best ? [element("strong", value), " at ", link] : ["none yet"]));
  }

  showCandidates(step, candidates) {
    const listed = candidates.slice(0, CANDIDATES_LISTED);
    const others = step.candidates - listed.length;
    const rest = others ? `and ${others.toLocaleString("en")} more` : listed.length ? "" : "none";
    this.fill("count", step.candidates.toLocaleString("en"));
    const buttons = listed.map(({ node, bound }) => nodeButton(node, node, element("b", bound)));
    this.fill("candidates", ...buttons, rest);
  }

  showTree(step, candidates) {
    const waiting = new Set(candidates.map((one) => one.mark));
    const way = new Set();
    for (let one = step; one; one = this.steps[this.places.get(one.parent)]) way.add(one.mark);
    this.marks.forEach(({ classList, dataset }, mark) => {
      classList.toggle("future", Number(dataset.node) > step.node);
      classList.toggle("current", mark === step.mark);
      classList.toggle("ancestor", way.has(mark));
      classList.toggle("candidate", waiting.has(mark) && !classList.contains("folded"));
      classList.toggle("best", mark === step.best?.[2]);
    });
    this.canvas.show(this.marks[step.mark].querySelector(".node"));
  }

  /** A node may have several lines, as SEP reprints its survivors, or none, as SEP's root. */
  showRows(step, keepRows) {
    for (const row of this.rows.querySelectorAll(".current")) row.classList.remove("current");
    const rows = this.rows.querySelectorAll(`[data-node="${step.node}"]`);
    for (const row of rows) row.classList.add("current");
    this.fill("evidence", rows[0]?.dataset.note ?? "none: the root is not printed");
    if (keepRows) return;
    // The optimum is printed just after the last row.
    if (step === this.steps.at(-1)) this.rows.scrollTop = this.rows.scrollHeight;
    const row = rows[0] ?? this.rows.querySelector("[data-node]");
    if (row) reveal(this.rows, row);
  }
}

const steppers = [...document.querySelectorAll(".stepper")].map((root) => new Stepper(root));

/** The run that has the focus or, for the sideways arrows, the one in the middle of the screen. */
function addressee({ target, key }) {
  if (steppers.length === 1) return steppers[0];
  const focused = steppers.find(({ root }) => root.contains(target));
  if (focused || !key.startsWith("Arrow") || target.matches("[tabindex]")) return focused;
  return steppers.find(({ root }) => {
    const { top, bottom } = root.getBoundingClientRect();
    return top < innerHeight / 2 && innerHeight / 2 < bottom;
  });
}

document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const action = (event.target.matches(".rows") ? KEYS_ON_ROWS : KEYS)[event.key];
  const stepper = action && addressee(event);
  if (!stepper) return;
  event.preventDefault();
  stepper.actions[action]();
});
