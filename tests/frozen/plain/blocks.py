"""bitpack, pfor and ricepack, by docs/formats.md."""

from __future__ import annotations

from collections.abc import Iterator

from .terms import from_gaps


def packed(stream: Iterator[int], count: int, width: int) -> list[int]:
    bits = int.from_bytes(bytes(next(stream) for _ in range((count * width + 7) // 8)), "little")
    return [bits >> i * width & (1 << width) - 1 for i in range(count)]


def plane(stream: Iterator[int], count: int, first: int | None = None) -> list[int]:
    mode, width = divmod(next(stream) if first is None else first, 33)
    if mode < 2:
        return packed(stream, 1, width) * count if mode else packed(stream, count, width)
    if mode == 4:
        lows, unary = packed(stream, count, width), ""
        while unary.count("1") < count:
            unary += format(next(stream), "08b")[::-1]
        return [len(zeros) << width | low for zeros, low in zip(unary.split("1"), lows)]
    positions = packed(stream, next(stream), 8) if mode == 2 else [i for i, bit in enumerate(packed(stream, count, 1)) if bit]
    highs = dict(zip(positions, plane(stream, len(positions))))
    return [highs.get(i, 0) << width | low for i, low in enumerate(packed(stream, count, width))]


def blocks(data: bytes, count: int, width: int, step: int) -> list[int]:
    stream, gaps, split = iter(data), [0], 0
    for shift, byte in enumerate(stream):
        gaps[0] |= (byte & 127) << 7 * shift
        if byte < 128:
            break
    while len(gaps) < count:
        size, first = min(count - len(gaps), 256), next(stream)
        if width > 32 and first == 255:
            split, first = next(stream), next(stream)
        upper = plane(stream, size, first)
        lower = plane(stream, size) if split == 32 else packed(stream, size, split)
        gaps += [high << split | low for high, low in zip(upper, lower)]
    return from_gaps(gaps, step)
