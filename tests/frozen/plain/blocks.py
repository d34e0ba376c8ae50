"""bitpack, pfor and ricepack, by docs/formats.md."""

from __future__ import annotations

from .terms import Bytes, from_gaps, little


def plane(stream: Bytes, count: int, first: int | None = None) -> list[int]:
    mode, width = divmod(stream.number(1) if first is None else first, 33)
    if mode < 2:
        return stream.packed(1, width) * count if mode else stream.packed(count, width)
    if mode == 4:
        lows, unary = stream.packed(count, width), ""
        while unary.count("1") < count:
            unary += format(stream.number(1), "08b")[::-1]
        return [len(zeros) << width | low for zeros, low in zip(unary.split("1"), lows)]
    positions = stream.packed(stream.number(1), 8) if mode == 2 else [i for i, bit in enumerate(stream.packed(count, 1)) if bit]
    highs = dict(zip(positions, plane(stream, len(positions))))
    return [highs.get(i, 0) << width | low for i, low in enumerate(stream.packed(count, width))]


def block(stream: Bytes, count: int, width: int, split: int) -> tuple[list[int], int]:
    """Returns a block's numbers, and the split for the next block."""
    first = stream.number(1)
    if width > 32 and first == 255:
        split, first = stream.number(1), stream.number(1)
    upper = plane(stream, count, first)
    lower = plane(stream, count) if split == 32 else stream.packed(count, split)
    return [high << split | low for high, low in zip(upper, lower)], split


def blocks(data: bytes, count: int, width: int, step: int) -> list[int]:
    if count == 1:
        return [little(data)]
    stream, split = Bytes(data), 0
    gaps = [stream.leb128()]
    while len(gaps) < count:
        numbers, split = block(stream, min(count - len(gaps), 256), width, split)
        gaps += numbers
    return from_gaps(gaps, step)
