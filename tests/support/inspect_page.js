// Checks report.html in a browser. This script runs inside the page, in a frame as wide as a phone, and posts the
// faults that it finds to the parent page.
const faults = [];

// Clicking a column's header must sort the table in ascending order, and clicking it again in descending order.
const keysOf = (table, column) => [...table.tBodies[0].rows].filter((row) => row.cells[column].textContent)
    .map((row) => Number(row.cells[column].dataset.key));
const sizes = [...document.querySelectorAll("table")].find((table) => table.querySelector("th").textContent == "codec");
for (const sign of [1, -1]) {
    sizes.querySelectorAll("th")[6].querySelector("button").click();
    const keys = keysOf(sizes, 6);
    if (keys.length < 3 || keys.some((key, i) => i > 0 && sign * (key - keys[i - 1]) < 0)) faults.push(`unsorted: ${keys}`);
}
if (document.documentElement.scrollWidth > innerWidth) faults.push("the page is wider than the phone");

// In each figure, no text may be clipped or cover another. The boxes of slanted texts are too large to compare.
const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5 &&
                          Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
for (const image of document.querySelectorAll("img")) {
    const source = decodeURIComponent(image.src.slice("data:image/svg+xml,".length));
    const svg = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
    if (svg.querySelector("parsererror")) faults.push(`${image.alt}: not XML`);
    document.body.append(svg);
    const page = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll("text")].map((text) => {
        const range = document.createRange();
        range.selectNodeContents(text);
        return { box: range.getBoundingClientRect(), words: text.textContent, slanted: /rotate/.test(text.parentNode.getAttribute("transform")) };
    });
    if (texts.length < 5) faults.push(`${image.alt}: no text`);
    texts.forEach(({ box, words, slanted }, i) => {
        if (box.left < page.left || box.right > page.right || box.top < page.top || box.bottom > page.bottom)
            faults.push(`${image.alt}: '${words}' is clipped`);
        for (const other of texts.slice(0, i))
            if (!slanted && !other.slanted && overlap(box, other.box)) faults.push(`${image.alt}: '${words}' covers '${other.words}'`);
    });
    svg.remove();
}
parent.postMessage(faults.join("\n") || `${document.images.length} figures are clean`, "*");
