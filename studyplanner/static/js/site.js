// Small behaviours that any page can ask for with an attribute. Every page also works without them.
const openMenus = () => document.querySelectorAll("details.menu[open]");

document.addEventListener("click", async (event) => {
  for (const menu of openMenus()) menu.open = menu.contains(event.target);
  if (event.target.closest("[data-print]")) print();

  const copy = event.target.closest("[data-copy]");
  if (copy) {
    const field = document.getElementById(copy.dataset.copy);
    field.select();
    // Without permission, or over plain HTTP, the text stays selected for the user to copy.
    await navigator.clipboard?.writeText(field.value).then(() => (copy.textContent = copy.dataset.copied), () => {});
  }
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  if (!openMenus().length) document.getElementById("close-panel")?.click();
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

// Without this, such a button leads to a page with the same question.
document.addEventListener("submit", (event) => {
  const button = event.submitter;
  if (!button?.dataset.confirm) return;
  if (confirm(button.dataset.confirm)) button.formAction = button.dataset.action;
  else event.preventDefault();
});

// htmx ignores failed requests, which would leave the user clicking in vain.
const toast = document.getElementById("request-failed");

function reportFailure({ detail: { xhr } }) {
  const page = new DOMParser().parseFromString(xhr.responseText, "text/html");
  toast.querySelector("p").textContent = page.querySelector("[data-reason]")?.textContent ?? toast.dataset.text;
  toast.hidden = false;
}

// The server would refuse the whole form, with all that was typed into it.
document.addEventListener("change", ({ target }) => {
  if (!(target.files?.[0]?.size > Number(target.dataset.maxBytes))) return;
  target.value = "";
  toast.querySelector("p").textContent = target.dataset.text;
  toast.hidden = false;
});

document.addEventListener("htmx:responseError", reportFailure);
document.addEventListener("htmx:sendError", reportFailure);
document.addEventListener("htmx:afterSwap", () => (toast.hidden = true));
toast.addEventListener("click", () => (toast.hidden = true));
