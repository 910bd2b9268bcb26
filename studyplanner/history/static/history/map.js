// Pointing at a course on the process map lights up the steps to and from it.
const map = document.querySelector(".history-map");

function light(course) {
  for (const ribbon of map.querySelectorAll(".ribbon")) {
    ribbon.classList.toggle("lit", ribbon.dataset.from === course || ribbon.dataset.to === course);
  }
}

map?.addEventListener("pointerover", (event) => light(event.target.closest("[data-course]")?.dataset.course));
map?.addEventListener("mouseleave", () => light());
