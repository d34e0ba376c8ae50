"""Makes the tables of docs/peers.md, which have a row for every codec, from the files of one run of `make peers`."""

import csv
import math
import re
from collections.abc import Iterable
from pathlib import Path

Row = dict[str, str]


def as_text(name: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", name)


def dataset_label(row: Row) -> str:
    """Leaves out a file's extension and a generator's number of lists, to keep the columns narrow."""
    ending = r"[:,]lists=\d+$" if row["source"] == "generator" else r"\.(zip|csv)$"
    return as_text(re.sub(ending, "", row["dataset"]))


def codec_label(row: Row) -> str:
    return f"**{as_text(row['codec'])}**" if row["family"] == "plugin" else as_text(row["codec"])


def cell(row: Row, column: str, digits: int = 3) -> str:
    """Shows a measurement with at least this many significant digits, or the status of a codec that failed."""
    if row["status"] not in ("ok", "unsupported"):
        return row["status"]
    if not row[column]:
        return ""
    number = float(row[column])
    decimals = max(0, digits - 1 - math.floor(math.log10(number))) if number > 0 else 0
    return f"{number:,.{decimals}f}"


def table(names: list[str], numbers: list[str], rows: Iterable[list[str]]) -> str:
    """The columns with the headings `names` are aligned left, and those with the headings `numbers` right."""
    lines = [names + numbers, ["---"] * len(names) + ["---:"] * len(numbers), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def codecs_by_datasets(rows: list[Row], column: str, digits: int = 3) -> str:
    datasets = {row["dataset"]: dataset_label(row) for row in rows}
    codecs = {row["codec"]: codec_label(row) for row in rows}
    cells = {(row["codec"], row["dataset"]): cell(row, column, digits) for row in rows}
    lines = ([label, *(cells.get((codec, dataset), "") for dataset in datasets)] for codec, label in codecs.items())
    return table(["codec"], list(datasets.values()), lines)


def queries(rows: list[Row]) -> str:
    """Has a column for every query that the result file has, and leaves out `copy`, which does not compress."""
    columns = [column for column in rows[0] if column.endswith("_ns")]
    lines = (
        [dataset_label(row), codec_label(row), cell(row, "bits_per_int", 4), *(cell(row, column) for column in columns)]
        for row in rows
        if row["codec"] != "copy" and any(row[column] for column in columns)
    )
    headings = [column.removesuffix("_ns").replace("_", " ") for column in columns]
    return table(["dataset", "codec"], ["bits per value", *headings], lines)


def versions(folder: Path) -> str:
    """Each line of peers.txt, which scripts/build-peers wrote, has a name, a space and a version or flags."""
    lines = (line.split(" ", 1) for line in (folder / "peers.txt").read_text().splitlines())
    return f"The peers were built with {', '.join(f'{name} `{value}`' for name, value in lines)}.\n"


def peer_tables(folder: Path) -> dict[str, str]:
    with (folder / "results.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    return {
        "versions": versions(folder),
        "all_sizes": codecs_by_datasets(rows, "bits_per_int", digits=4),
        "all_decoding": codecs_by_datasets(rows, "decode_mints"),
        "all_encoding": codecs_by_datasets(rows, "encode_mints"),
        "all_queries": queries(rows),
    }
