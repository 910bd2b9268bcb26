// A swap replaces elements, and with them the student's choice of which sections are open.
export function keepDisclosuresOpen(selector) {
  let open = [];
  document.addEventListener("htmx:beforeSwap", () => {
    open = [...document.querySelectorAll(`${selector}[id][open]`)].map((each) => each.id);
  });
  document.addEventListener("htmx:afterSwap", () => {
    for (const id of open) document.getElementById(id)?.setAttribute("open", "");
  });
}
