// What sphinx-togglebutton leaves undone for the boxes that fold: proofs, hints and solutions.
{
  // Its handler knows a title and its button, and for anything else toggles the box last used.
  document.addEventListener(
    "click",
    (event) => {
      const title = event.target.closest?.(".admonition.toggle > .admonition-title");
      if (!title || event.target === title || event.target.matches(".toggle-button")) return;
      event.stopPropagation();
      if (!event.target.closest("a")) title.click();
    },
    { capture: true },
  );

  // A link into a folded box opens it.
  const reveal = (hash) => {
    let target;
    try {
      target = document.getElementById(decodeURIComponent(hash.slice(1)));
    } catch {
      return; // it is no valid address
    }
    if (!target) return;
    const page = document.documentElement.dataset;
    let opened = !page.whole; // what is above the target has no true height yet: see book.js
    page.whole = "true";
    for (let box = target; box; box = box.parentElement) {
      if (box.matches(".toggle-hidden")) {
        box.querySelector(".admonition-title").click();
        box.scrollTop = 0; // the browser has scrolled the closed box itself
        opened = true;
      } else if (box.matches("details:not([open])") && box !== target) opened = box.open = true;
    }
    if (opened) requestAnimationFrame(() => target.scrollIntoView({ behavior: "instant" }));
  };
  addEventListener("hashchange", () => reveal(location.hash));
  // The address may have this anchor already, and then it does not change.
  document.addEventListener("click", ({ target }) => {
    const link = target.closest?.("a[href^='#']");
    if (link) reveal(link.hash);
  });
  addEventListener("DOMContentLoaded", () => reveal(location.hash));
}
