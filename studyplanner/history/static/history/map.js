// Pointing at a course on a board lights up the ribbons to and from it, and the courses at their ends.
const map = document.querySelector(".history-map");
const chosen = map?.querySelector("[aria-current] [data-course]")?.dataset.course;

function light(course = chosen) {
  const linked = new Set();
  for (const ribbon of map.querySelectorAll(".ribbon")) {
    const ends = [ribbon.dataset.from, ribbon.dataset.to];
    if (ribbon.classList.toggle("lit", ends.includes(course))) ends.forEach((end) => linked.add(end));
  }
  for (const box of map.querySelectorAll("[data-course]")) box.classList.toggle("lit", linked.has(box.dataset.course));
}

map?.addEventListener("pointerover", (event) => light(event.target.closest("[data-course]")?.dataset.course));
map?.addEventListener("focusin", (event) => light(event.target.querySelector("[data-course]")?.dataset.course));
map?.addEventListener("mouseleave", () => light());
if (map) light();
