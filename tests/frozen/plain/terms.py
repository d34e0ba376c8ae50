"""The terms of docs/formats.md."""

from __future__ import annotations

from collections.abc import Callable
from itertools import accumulate

# From the bytes, the count, the width and the step.
Decoder = Callable[[bytes, int, int, int], list[int]]


def bitlen(x: int) -> int:
    return max(x.bit_length(), 1)


def lg(x: int) -> int:
    return bitlen(x) - 1


def from_gaps(gaps: list[int], step: int) -> list[int]:
    return list(accumulate(gaps, lambda value, gap: value + gap + step))


def little(data: bytes) -> int:
    return int.from_bytes(data, "little")


def ones(bitmap: bytes) -> list[int]:
    """The positions of the set bits."""
    return [i for i in range(8 * len(bitmap)) if bitmap[i // 8] >> i % 8 & 1]


class Bytes:
    """A byte stream."""

    def __init__(self, data: bytes) -> None:
        self.data = data

    def take(self, size: int) -> bytes:
        if size > len(self.data):
            raise ValueError("the stream is cut short")
        taken, self.data = self.data[:size], self.data[size:]
        return taken

    def rest(self) -> bytes:
        return self.take(len(self.data))

    def number(self, size: int) -> int:
        return little(self.take(size))

    def leb128(self) -> int:
        byte = self.number(1)
        return byte if byte < 128 else byte - 128 + (self.leb128() << 7)

    def packed(self, count: int, width: int) -> list[int]:
        bits = self.number((count * width + 7) // 8)
        return [bits >> i * width & (1 << width) - 1 for i in range(count)]


class Bits:
    """A bit stream, of which some bits may be skipped."""

    def __init__(self, data: bytes, at: int = 0) -> None:
        self.data, self.text, self.at = data, "".join(format(byte, "08b") for byte in data), at

    def take(self, length: int) -> int:
        self.at += length
        if self.at > len(self.text):
            raise ValueError("the stream is cut short")
        return int("0" + self.text[self.at - length : self.at], 2)

    def unary(self) -> int:
        ones = 0
        while self.take(1):
            ones += 1
        return ones

    def gamma(self) -> int:
        k = self.unary()
        return 1 << k | self.take(k)

    def delta(self) -> int:
        k = self.gamma() - 1
        return 1 << k | self.take(k)
