"""Tries the decoders of plain/ on the frozen streams and files."""

from __future__ import annotations

import sys
from pathlib import Path

from plain.blocks import blocks
from plain.columns import column_blocks, column_varints, copied, zigzag_varints
from plain.container import read_file
from plain.gapfit import gapfit, raw_gapfit
from plain.gapmix import gapmix
from plain.gapmix2 import gapmix2
from plain.gapmix2_raw import raw_gapmix2
from plain.indexes import indexed, sampled_elias_fano
from plain.interpolative import interpolative
from plain.seekpack import seekpack
from plain.terms import Decoder

DECODERS: dict[str, Decoder] = {
    "bitpack": blocks,
    "pfor": blocks,
    "ricepack": blocks,
    "bitpack:raw=1": column_blocks,
    "pfor:raw=1": column_blocks,
    "ricepack:raw=1": column_blocks,
    "varint:raw=1": column_varints,
    "varint:plain=1,raw=1": zigzag_varints,
    "copy:raw=1": copied,
    "interpolative": interpolative,
    "gapmix": gapmix,
    "gapfit": gapfit,
    "gapfit:raw=1": raw_gapfit,
    "gapmix2": gapmix2,
    "gapmix2:raw=1": raw_gapmix2,
    "seekpack": seekpack,
    "eliasfano:select=1": sampled_elias_fano,
    "ricepack:index=16": indexed(blocks, 16),
    "interpolative:index=128": indexed(interpolative, 128),
}


def rows(name: str) -> list[list[str]]:
    return [line.split() for line in Path(__file__).with_name(name).read_text().splitlines() if line[0] != "#"]


def main() -> int:
    lists = {name: [int(word) for word in words] for name, *words in rows("lists.txt")}
    streams = [row for row in rows("streams.txt") if row[0] in DECODERS]
    faults = []
    for codec, name, hexadecimal in streams:
        (width, step, *values), data = lists[name], bytes.fromhex(hexadecimal)
        is_lone = len(values) == 1 and codec != "interpolative" and ":" not in codec
        if values != ([int.from_bytes(data, "little")] if is_lone else DECODERS[codec](data, len(values), width, step)):
            faults.append(f"{codec} on {name}")
    files = sorted(Path(__file__).with_name("files").glob("*.bf"))
    for path in files:
        base, lines = 16 if path.stem == "hashes" else 10, path.with_suffix(".txt").read_text().splitlines()
        if read_file(path.read_bytes(), DECODERS) != [[int(word, base) for word in line.split(",") if word] for line in lines]:
            faults.append(path.name)
    print(f"{len(streams)} streams and {len(files)} files; misread: {faults}")
    return 1 if faults or not streams or not files else 0


if __name__ == "__main__":
    sys.exit(main())
