// Zooming and panning for a large SVG. Without this script, the drawing scrolls in its frame.
//
//   <div class="zoom">{% include "partials/zoom_buttons.html" %}
//     <div class="zoom-frame" tabindex="0"><svg viewBox="…" width="…" height="…">…</svg></div></div>
const LEGIBLE = 0.8;
const LARGEST = 2.5;
const STEP = 1.3;
const DRAG_PIXELS = 4;
const KEYS = { "+": "in", "=": "in", "-": "out", 0: "fit" };

class Zoom {
  constructor(root) {
    this.frame = root.querySelector(".zoom-frame");
    this.svg = this.frame.querySelector("svg");
    this.size = this.svg.viewBox.baseVal;
    root.classList.add("zoomable");
    root.addEventListener("click", (event) => this.act(event.target.closest("[data-zoom]")?.dataset.zoom));
    this.frame.addEventListener("keydown", (event) => event.ctrlKey || event.metaKey || this.act(KEYS[event.key]));
    this.listenForWheel();
    this.listenForDrag();
    this.listenForPinch();
    new ResizeObserver(() => this.chosen || requestAnimationFrame(() => this.open())).observe(root);
    this.open();
    const current = this.svg.querySelector("[aria-current]");
    if (current) this.centre(current);
  }

  // As wide as the frame, unless the text would be too small to read.
  open() {
    this.resize(Math.min(1, Math.max(LEGIBLE, this.frame.clientWidth / this.size.width)));
  }

  // The scale at which all of the drawing shows.
  get whole() {
    const height = parseFloat(getComputedStyle(this.frame).maxHeight) - 2;
    return Math.min(1, this.frame.clientWidth / this.size.width, height / this.size.height);
  }

  resize(scale) {
    this.scale = scale;
    this.svg.style.width = `${Math.floor(this.size.width * scale)}px`;
  }

  act(action) {
    const scale = { in: this.scale * STEP, out: this.scale / STEP, fit: this.whole }[action];
    if (scale) this.zoom(scale);
  }

  // What lies at the point, by default the frame's middle, stays there.
  zoom(scale, { x, y } = middle(this.frame)) {
    const before = this.svg.getBoundingClientRect();
    this.chosen = true;
    this.resize(Math.min(LARGEST, Math.max(Math.min(this.whole, LEGIBLE), scale)));
    const after = this.svg.getBoundingClientRect();
    const growth = after.width / before.width;
    this.frame.scrollBy(after.x + (x - before.x) * growth - x, after.y + (y - before.y) * growth - y);
  }

  centre(element) {
    const [own, frame] = [middle(element), middle(this.frame)];
    this.frame.scrollBy(own.x - frame.x, own.y - frame.y);
  }

  // The plain wheel keeps scrolling. A touchpad's pinch arrives as the wheel with Ctrl.
  listenForWheel() {
    this.frame.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(this.scale * STEP ** Math.max(-1, Math.min(1, -event.deltaY / 40)), event);
    }, { passive: false });
  }

  // Fingers scroll the frame by themselves.
  listenForDrag() {
    let last, dragged;
    this.svg.addEventListener("dragstart", (event) => event.preventDefault());
    this.svg.addEventListener("pointerdown", (event) => {
      [last, dragged] = [event.pointerType === "mouse" && event.button === 0 ? event : null, false];
    });
    this.svg.addEventListener("pointermove", (event) => {
      if (!last || !event.buttons) return;
      if (!dragged && Math.hypot(event.x - last.x, event.y - last.y) < DRAG_PIXELS) return;
      // The capture also keeps the click from a link on which the drag began.
      this.svg.setPointerCapture(event.pointerId);
      this.frame.scrollBy(last.x - event.x, last.y - event.y);
      [last, dragged] = [event, true];
    });
    this.svg.addEventListener("pointerup", () => (last = null));
  }

  listenForPinch() {
    let last;
    const spread = ([a, b]) => b && Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    this.frame.addEventListener("touchstart", (event) => (last = spread(event.touches)), { passive: true });
    this.frame.addEventListener("touchmove", (event) => {
      const [a, b] = event.touches;
      if (!b || !last) return;
      if (event.cancelable) event.preventDefault();
      const now = spread(event.touches);
      this.zoom((this.scale * now) / last, { x: (a.clientX + b.clientX) / 2, y: (a.clientY + b.clientY) / 2 });
      last = now;
    }, { passive: false });
  }
}

function middle(element) {
  const { x, y, width, height } = element.getBoundingClientRect();
  return { x: x + width / 2, y: y + height / 2 };
}

function start() {
  for (const root of document.querySelectorAll(".zoom:not(.zoomable)")) new Zoom(root);
}

start();
document.addEventListener("htmx:afterSwap", start);
