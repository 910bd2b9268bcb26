// Traces everything that leads to, or follows from, the course under the pointer or the keyboard's focus.
function chain(links, code, from, to) {
  const codes = new Set([code]);
  const steps = [];
  for (const reached of codes) {
    for (const link of links.filter((each) => each.dataset[from] === reached)) {
      steps.push(link);
      codes.add(link.dataset[to]);
    }
  }
  return steps;
}

function trace(graph, code) {
  const links = [...graph.querySelectorAll("[data-source]")];
  const steps = new Set([...chain(links, code, "source", "target"), ...chain(links, code, "target", "source")]);
  const codes = new Set([code, ...[...steps].flatMap(({ dataset }) => [dataset.source, dataset.target])]);
  graph.classList.toggle("tracing", code !== undefined);
  for (const link of links) link.classList.toggle("traced", steps.has(link));
  for (const box of graph.querySelectorAll("[data-code]")) box.classList.toggle("traced", codes.has(box.dataset.code));
}

for (const graph of document.querySelectorAll(".graph .zoom-frame")) {
  const follow = ({ target }) => trace(graph, target.closest("[data-code]")?.dataset.code);
  for (const type of ["pointerover", "focusin"]) graph.addEventListener(type, follow);
  for (const type of ["pointerleave", "focusout"]) graph.addEventListener(type, () => trace(graph));

  // The top left corner of a tall graph may be empty, so start at its first course.
  if (!graph.querySelector("[aria-current]")) {
    graph.scrollTop = graph.querySelector("[data-code]").getBoundingClientRect().y - graph.getBoundingClientRect().y - graph.clientHeight / 4;
  }
}
