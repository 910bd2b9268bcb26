// Dragging a card to another term. The course's own menu does the same by keyboard and touch.
let dragged = null;

export const isDragging = () => dragged !== null;

const termOf = (element) => element.closest?.("[data-term]");

function mark(name, test) {
  for (const term of document.querySelectorAll("[data-term]")) term.classList.toggle(name, test(term));
}

async function markFittingTerms(card) {
  const place = new URLSearchParams({ course: card.dataset.course, term: termOf(card).dataset.term });
  // Marking the allowed terms is only a hint: the server checks the drop in any case.
  const response = await fetch(`${card.closest("#board").dataset.moves}?${place}`).catch(() => null);
  const { terms } = response?.ok ? await response.json() : { terms: [] };
  if (dragged === card) mark("fits", (term) => terms.includes(Number(term.dataset.term)));
}

function endDrag() {
  dragged = null;
  document.getElementById("board")?.classList.remove("dragging");
  mark("fits", () => false);
  mark("over", () => false);
}

document.addEventListener("dragstart", (event) => {
  dragged = event.target.closest?.(".course[draggable=true]") ?? null;
  if (!dragged) return;
  event.dataTransfer.effectAllowed = "move";
  event.dataTransfer.setData("text/plain", dragged.dataset.course);
  dragged.closest("#board").classList.add("dragging");
  markFittingTerms(dragged);
});

for (const name of ["dragenter", "dragover"]) {
  document.addEventListener(name, (event) => {
    if (!dragged) return;
    const target = termOf(event.target);
    mark("over", (term) => term === target);
    if (target) event.preventDefault();
  });
}

document.addEventListener("drop", (event) => {
  const [card, target] = [dragged, termOf(event.target)];
  if (!card || !target) return;
  event.preventDefault();
  endDrag();
  if (target === termOf(card)) return;
  const form = document.getElementById("drop");
  form.elements.course.value = card.dataset.course;
  form.elements.term.value = termOf(card).dataset.term;
  form.elements.to.value = target.dataset.term;
  form.requestSubmit();
});

document.addEventListener("dragend", endDrag);
