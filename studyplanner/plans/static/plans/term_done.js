// "All passed" answers for a term's courses, apart from those that run on.
document.addEventListener("click", ({ target }) => {
  const term = target.closest("[data-all-passed]")?.closest("section");
  for (const passed of term?.querySelectorAll(".result:not([data-runs-on]) [value=passed]") ?? []) passed.checked = true;
});

document.querySelector(".errorlist")?.scrollIntoView({ block: "center" });
