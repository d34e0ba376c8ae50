// Checks report.html in a browser. This script runs inside the page, in a frame as wide as a phone, and posts the
// faults that it finds to the parent page.
onload = () => {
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

    // With every section unfolded, the page must still fit, and must show each figure's narrow layout almost unscaled.
    for (const section of document.querySelectorAll("details")) section.open = true;
    if (document.documentElement.scrollWidth > innerWidth) faults.push("the unfolded page is wider than the phone");
    for (const image of document.images) {
        const { left, right } = image.getBoundingClientRect();
        if (left < 0 || right > innerWidth) faults.push(`${image.alt}: cut off`);
        if (right - left < 0.85 * image.naturalWidth) faults.push(`${image.alt}: shrunk to ${right - left} pixels`);
    }

    // In both layouts of each figure, no text may be clipped or cover another. The boxes of slanted texts are too large to compare.
    const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5 &&
                              Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
    const layouts = [...document.images].flatMap((image) => [[image, image.src], [image, image.previousSibling.srcset]]);
    for (const [image, url] of layouts) {
        const source = decodeURIComponent(url.slice("data:image/svg+xml,".length));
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
};
