// Draws the links of the selected course. They run through the gaps between cards, so no text is crossed.
const SVG = "http://www.w3.org/2000/svg";
const GAP = 4; // Half the space between two cards.
const RADIUS = 4;

export function drawLinks() {
  const layer = document.querySelector(".links g");
  const selected = document.querySelector(".course[aria-current]");
  if (!layer || !selected) return;
  const origin = layer.ownerSVGElement.getBoundingClientRect();
  const paths = [...document.querySelectorAll(".course[data-link]")].map((other) => {
    const ends = other.dataset.end === "source" ? [other, selected] : [selected, other];
    const shift = other.dataset.link === "advice" ? 14 : 0;
    const path = document.createElementNS(SVG, "path");
    path.setAttribute("class", other.dataset.link);
    path.setAttribute("d", rounded(route(...ends.map((card) => box(card, origin, shift)))));
    return path;
  });
  layer.replaceChildren(...paths);
}

function box(card, origin, shift) {
  const { left, top, width, height } = card.getBoundingClientRect();
  const [x, y] = [left - origin.left, top - origin.top];
  const term = card.closest(".courses").getBoundingClientRect();
  // Between two terms there is more room than between two lines of one term.
  const above = top - term.top < 1 ? 3 * GAP : GAP;
  const below = term.bottom - top - height < 1 ? 2 * GAP - 1 : GAP;
  return { left: x, right: x + width, middle: x + width / 2 + shift, top: y, bottom: y + height, above, below };
}

function route(from, to) {
  const up = (card) => [card.top, card.top - card.above];
  const down = (card) => [card.bottom, card.bottom + card.below];
  const [start, leave] = to.top > from.top ? down(from) : up(from);
  const [end, arrive] = to.top < from.top ? down(to) : up(to);
  const lane = to.middle < from.middle - 20 ? to.right + GAP : to.left - GAP;
  const between = Math.abs(arrive - leave) < 4 * GAP
    ? [[from.middle, arrive]]
    : [[from.middle, leave], [lane, leave], [lane, arrive]];
  return [[from.middle, start], ...between, [to.middle, arrive], [to.middle, end]];
}

function rounded(points) {
  const toward = ([x, y], [u, v]) => [x + clamp(u - x), y + clamp(v - y)];
  const corners = points.slice(1, -1).map((corner, index) => {
    return `L${toward(corner, points[index])} Q${corner} ${toward(corner, points[index + 2])}`;
  });
  return `M${points[0]} ${corners.join(" ")} L${points.at(-1)}`;
}

const clamp = (distance) => Math.max(-RADIUS, Math.min(RADIUS, distance / 2));
