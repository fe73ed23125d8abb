// What is off the screen is not laid out until the first screen is there (see book.css). The page
// is then "ready". The rest follows in idle moments, and once it has, the page is "settled".
addEventListener("load", async () => {
  const page = document.documentElement.dataset;
  const idle = () => new Promise((done) => setTimeout(() => requestAnimationFrame(done)));
  await document.fonts.ready;
  page.ready = "true";
  const waiting = [...document.querySelectorAll("article section > :not(section)")];
  while (waiting.length && !page.whole && !document.hidden) {
    await idle();
    waiting.splice(0, 12).forEach((block) => (block.style.contentVisibility = "visible"));
  }
  page.whole = "true";

  // Whatever scrolls sideways (a long formula, line of code or table) must be in reach of the
  // keyboard. Its width changes with the window and with each unfolding.
  const observer = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    }
  });
  document
    .querySelectorAll("article :is(pre, div.math, div.math mjx-container, table, .pst-scrollable-table-container)")
    .forEach((element) => observer.observe(element));
  await idle();
  await document.fonts.ready;
  page.settled = "true";
});

// To land on an anchor, or where the reader was before a reload or Back, the browser must know the
// height of all that comes before it.
if (location.hash || /reload|back_forward/.test(performance.getEntriesByType("navigation")[0]?.type)) {
  document.documentElement.dataset.whole = "true";
}
