// A table of sentences is unreadable in a phone's narrow columns. Mark it, so that book.css stacks each row's cells.
document.addEventListener("DOMContentLoaded", () => {
  const length = cell => cell.textContent.replace(/\\\(.*?\\\)/g, "x").length;
  for (const table of document.querySelectorAll("article table.table:has(thead):not(:has(thead .math))")) {
    const columns = [...table.tHead.rows[0].cells].map(cell => cell.textContent.trim());
    const cells = [...table.querySelectorAll("td")];
    const longest = columns.length < 5 ? 40 : 30;
    if (columns.length < 3 || cells.every(cell => length(cell) <= longest)) continue;
    table.classList.add("ts-stacked");
    for (const cell of cells) cell.dataset.column = columns[cell.cellIndex];
  }
});
