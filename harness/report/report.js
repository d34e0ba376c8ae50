// @ts-check
// A click on a heading sorts its table, and a second click reverses the order. Empty cells stay last.

/** @type {(a: HTMLTableCellElement, b: HTMLTableCellElement, sign: number) => number} */
const compareCells = (a, b, sign) => {
    const [left, right] = [a.textContent ?? "", b.textContent ?? ""];
    if (!left || !right) return Number(!left) - Number(!right);
    if (a.dataset.key && b.dataset.key) return sign * (Number(a.dataset.key) - Number(b.dataset.key));
    return sign * left.localeCompare(right, "en", { numeric: true });
};

for (const table of document.querySelectorAll("table")) {
    const headings = [...table.querySelectorAll("th")];
    headings.forEach((heading, column) => heading.addEventListener("click", () => {
        const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
        headings.forEach((other) => other.removeAttribute("aria-sort"));
        heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
        const body = table.tBodies[0];
        body.append(...[...body.rows].sort((a, b) => compareCells(a.cells[column], b.cells[column], sign)));
    }));
}

// A link to a section unfolds it.
/** @type {(hash: string) => void} */
const unfold = (hash) => document.getElementById(hash.slice(1))?.setAttribute("open", "");
for (const link of document.querySelectorAll("a")) link.addEventListener("click", () => unfold(link.hash));
unfold(location.hash);
