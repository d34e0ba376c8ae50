"""Writes the published figures into README.md and docs/results.md. With --check, says whether they are there.

Each page has parts between the lines <!-- NAME --> and <!-- end -->, and PARTS says what goes into each.
"""

from __future__ import annotations

import csv
import difflib
import json
import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
Row = dict[str, str]
Run = dict[str, dict[str, Row]]  # by dataset, then by codec

CENSUS = "census1881.zip"
LONG_UNIFORM = ["random:width=32,lists=8", "random:width=64,lists=8", "sparse:lists=8", "dense:lists=8"]
SHORT_UNIFORM = "sparse:n=16,lists=32768"
ABOUT_AS_SMALL = 1.03
LEADERS = ["gapmix2", "gapfit", "ricepack", "bitpack"]


def load(name: str) -> Run:
    run: Run = {}
    with (ROOT / "results" / name / "results.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            if row["status"] == "ok" and not row["sweep"]:
                run.setdefault(row["dataset"], {})[row["codec"]] = row
    return run


def machine(name: str) -> str:
    about = json.loads((ROOT / "results" / name / "results.json").read_text())["run"]
    row = next(iter(load(name).values()))["ricepack"]
    isa = {"avx2": "AVX2", "avx512": "AVX-512", "neon": "NEON"}.get(row["isa"], "no vector code")
    return f"one core of an {row['cpu']} with {isa}, built by {about['compiler']} at commit {row['commit']}"


# ---- Numbers and tables ----


def figure(value: float) -> str:
    """Three digits or more."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}" if value >= 0.0001 else f"{value:.6f}"


def bits(row: Row, column: str = "bytes") -> float:
    return float(row[column]) * (8 if column == "bytes" else 1) / int(row["count"])


def size(row: Row, column: str = "bytes") -> str:
    return f"{bits(row, column):.2f}" if bits(row, column) >= 1 else figure(bits(row, column))


def speed(row: Row, way: str = "decode") -> float:
    return float(row[f"{way}_mints"])


def code(name: str) -> str:
    return "`" + re.sub(r"[`|]", "?", name) + "`"


def table(headings: list[str], rows: Iterable[list[str]], prose: int = 0) -> str:
    """The first column and the last `prose` ones are text."""
    rule = ["---", *["---:"] * (len(headings) - 1 - prose), *["---"] * prose]
    return "\n".join("| " + " | ".join(row) + " |" for row in [headings, rule, *rows])


# ---- The published run ----


def headline() -> str:
    run, codecs = load("published"), [*LEADERS, "lzma:gaps=1"]
    census = CENSUS if CENSUS in run else "clustered:lists=8"

    def over_floor(datasets: list[str], codec: str) -> str:
        most = max(bits(run[name][codec]) - bits(run[name][codec], "bound_bits") for name in datasets)
        return f"{most:.2g}" if most < 0.1 else f"{most:.2f}"

    rows = [
        [f"{census}: bits per value", *(size(run[census][codec]) for codec in codecs)],
        [f"{census}: millions of values decoded a second", *(figure(speed(run[census][codec])) for codec in codecs)],
        ["sparse random sets: the same", *(figure(speed(run["sparse:lists=8"][codec])) for codec in codecs)],
        ["random sets of 65,536: most bits per value over the floor", *(over_floor(LONG_UNIFORM, codec) for codec in codecs)],
        ["random sets of 16: the same", *(over_floor([SHORT_UNIFORM], codec) for codec in codecs)],
    ]
    return table(["", *map(code, codecs)], rows) + f"\n\nThe speeds are of {machine('published')}."


def sizes() -> str:
    def row_for(name: str, cells: dict[str, Row]) -> list[str]:
        other = min((row for codec, row in cells.items() if codec not in [*LEADERS, "gapmix"]), key=bits)
        floor = size(other, "bound_bits" if "lists=" in name else "range_bound_bits")
        return [code(name), floor, *(size(cells[codec]) for codec in LEADERS), f"{size(other)} {code(other['codec'])}"]

    headings = ["dataset", "floor", *map(code, LEADERS), "smallest other, `gapmix` aside"]
    return table(headings, (row_for(*item) for item in load("published").items()), prose=1)


def speeds() -> str:
    def both(row: Row | None) -> str:
        return f"{figure(speed(row))} / {figure(speed(row, 'encode'))}" if row else ""

    codecs = [*LEADERS, "lzma:gaps=1", "copy"]
    rows = ([code(name), *(both(cells.get(codec)) for codec in codecs)] for name, cells in load("published").items())
    return table(["dataset", *map(code, codecs)], rows)


def queries() -> str:
    kinds = ["get", "seek", "intersect", "unite"]
    cells = sorted((row for row in load("published")["clustered:lists=8"].values() if row["get_ns"]), key=bits)
    rows = ([code(row["codec"]), size(row), *(figure(float(row[f"{kind}_ns"])) for kind in kinds)] for row in cells)
    return table(["codec", "bits per value", *kinds], rows)


# ---- The run with the peers ----


def split(cells: dict[str, Row]) -> tuple[list[Row], list[Row]]:
    """Ours that compress, and the peers."""
    ours = [row for row in cells.values() if row["family"] not in ("plugin", "baseline") and row["codec"] != "copy"]
    return ours, [row for row in cells.values() if row["family"] == "plugin"]


def peers() -> str:
    def row_for(name: str, cells: dict[str, Row]) -> list[str]:
        smallest = [min(side, key=bits) for side in split(cells)]
        fastest = [max(side, key=speed) for side in split(cells)]
        return [
            code(name),
            *(f"{size(row)} {row['codec']}" for row in smallest),
            *(f"{figure(speed(row))} {row['codec']}" for row in fastest),
        ]

    headings = ["dataset", "our smallest", "the peers'", "our fastest", "the peers'"]
    return table(headings, (row_for(*item) for item in load("peers").items()), prose=4)


def losses() -> str:
    """A peer wins where it is smaller than all of ours, or clearly faster than all that are about as small."""
    lines = []
    for name, cells in load("peers").items():
        ours, others = split(cells)
        if bits(smallest := min(others, key=bits)) < min(map(bits, ours)):
            lines.append(f"- On {code(name)}, {smallest['codec']} is smaller than all of ours.")
        for way in ("decode", "encode"):
            for peer in sorted(others, key=lambda row: -speed(row, way)):
                rivals = [row for row in ours if bits(row) <= ABOUT_AS_SMALL * bits(peer)]
                if not rivals:
                    continue
                best = max(rivals, key=lambda row: speed(row, way))
                margin = (1 + float(peer[f"{way}_spread"])) * (1 + float(best[f"{way}_spread"]))
                if speed(peer, way) > margin * speed(best, way):
                    lines.append(
                        f"- On {code(name)}, {peer['codec']} {way}s {speed(peer, way) / speed(best, way):.1f} times as "
                        f"fast as {code(best['codec'])} ({size(peer)} and {size(best)} bits per value)."
                    )
                    break
    return "\n".join(lines) or "In this run, nowhere."


PARTS: dict[str, Callable[[], str]] = {
    "headline": headline,
    "machine": lambda: f"It ran on {machine('published')}.",
    "sizes": sizes,
    "speeds": speeds,
    "queries": queries,
    "peers' machine": lambda: f"It ran on {machine('peers')}.",
    "peers": peers,
    "losses": losses,
}


def filled(text: str) -> str:
    part = re.compile(r"^<!-- ([a-z' ]+) -->\n.*?^<!-- end -->$", re.MULTILINE | re.DOTALL)
    result, count = part.subn(lambda found: f"<!-- {found[1]} -->\n\n{PARTS[found[1]]()}\n\n<!-- end -->", text)
    if count == 0:
        raise ValueError("a page has lost its marks")
    return result


def main() -> int:
    is_stale = False
    for page in (ROOT / "README.md", ROOT / "docs" / "results.md"):
        old = page.read_text()
        try:
            new = filled(old)
        except KeyError as lacking:
            sys.exit(f"{page.name} shows {lacking}, which the published results lack; publish with every codec")
        if new != old and "--check" in sys.argv:
            print(*difflib.unified_diff(old.splitlines(), new.splitlines(), page.name, "the results", lineterm=""), sep="\n")
            is_stale = True
        elif new != old:
            page.write_text(new)
    if is_stale:
        print("To write them anew: python3 scripts/write_results.py")
    return int(is_stale)


if __name__ == "__main__":
    sys.exit(main())
