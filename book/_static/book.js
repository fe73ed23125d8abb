// Whatever scrolls sideways (a long formula, line of code or table) must be in reach of the keyboard.
// Its width is known only after typesetting, and changes with the window and with each unfolding.
document.addEventListener("DOMContentLoaded", async () => {
  await window.MathJax?.startup?.promise;
  const observer = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    }
  });
  document
    .querySelectorAll("article :is(pre, div.math, div.math mjx-container, table, .pst-scrollable-table-container)")
    .forEach((element) => observer.observe(element));
  document.documentElement.dataset.ready = "true";
});
