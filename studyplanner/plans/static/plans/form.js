// Keeps each "All passed" box and each count in step with the ticks below it, and the start with all of them.
import { keepDisclosuresOpen } from "./disclosures.js";

const ticksOf = (group) => [...group.querySelectorAll("[name=passed]")];

function showCounts() {
  for (const group of document.querySelectorAll(".tick-group")) {
    const ticks = ticksOf(group);
    const count = ticks.filter((tick) => tick.checked).length;
    const badge = group.querySelector("[data-count]");
    badge.hidden = count === 0;
    badge.querySelector("span").textContent = count;

    const whole = group.querySelector(".whole-term input");
    if (!whole) continue;
    whole.removeAttribute("name"); // Only the ticks are sent, so that single ones can be taken back.
    whole.checked = count === ticks.length;
    whole.indeterminate = count > 0 && !whole.checked;
  }
}

// Someone who is just starting begins with the academic year, and all others with the next term.
function nameStart() {
  const isNew = !document.querySelector("[name=passed]:checked, .attempt") && !(document.getElementById("id_term_number").value > 1);
  const start = document.getElementById("start");
  start.querySelector("option[value='']").textContent = isNew ? start.dataset.new : start.dataset.later;
}

// An optional term that was ticked for some courses is unticked once they are passed, and the other way round.
function followNeeds() {
  const passed = new Set(ticksOf(document).filter((tick) => tick.checked).map((tick) => tick.value));
  for (const note of document.querySelectorAll("[data-season]:has(data)")) {
    const isMet = [...note.querySelectorAll("data")].every((course) => passed.has(course.value));
    if (note.hidden === isMet) continue;
    const input = (name) => document.querySelector(`[name=${name}][value="${CSS.escape(note.dataset.season)}"]`);
    note.hidden = input("needed_seasons").disabled = isMet;
    input("extra_seasons").checked = !isMet;
  }
}

function refresh() {
  followNeeds();
  showCounts();
  nameStart();
}

document.addEventListener("change", ({ target }) => {
  if (target.closest(".whole-term")) {
    for (const tick of ticksOf(target.closest(".tick-group"))) tick.checked = target.checked;
  }
  refresh();
});

// Enter does nothing in a search field: its matches are already shown, and Enter would reload the page.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.type === "search") event.preventDefault();
});

// The pressed button disappears with its list of matches, so the focus returns to the search.
let lastSearch = null;
document.addEventListener("htmx:beforeRequest", ({ target }) => {
  lastSearch = target.closest(".matches")?.closest(".stack").querySelector("[type=search]").id;
});
document.addEventListener("htmx:afterSettle", () => {
  refresh();
  if (lastSearch) document.getElementById(lastSearch).focus();
});

keepDisclosuresOpen("details");
addEventListener("pageshow", refresh);
