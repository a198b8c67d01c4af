// A phone shows no scrollbar. Mark each block that has more to its right, so that book.css shades that edge.
document.addEventListener("DOMContentLoaded", () => {
  const mark = block => block.classList.toggle("ts-more", block.scrollWidth - block.clientWidth - block.scrollLeft > 4);
  const resizes = new ResizeObserver(entries => entries.forEach(entry => mark(entry.target)));
  const blocks = document.querySelectorAll("article :is(div.math, pre, .ts-formula, .ts-output, .pst-scrollable-table-container)");
  for (const block of blocks) {
    resizes.observe(block);
    block.addEventListener("scroll", () => mark(block), {passive: true});
  }
  window.MathJax?.startup?.promise?.then(() => blocks.forEach(mark));
});
