"""The terms of docs/formats.md."""

from __future__ import annotations

from itertools import accumulate


def bitlen(x: int) -> int:
    return max(x.bit_length(), 1)


def lg(x: int) -> int:
    return bitlen(x) - 1


def from_gaps(gaps: list[int], step: int) -> list[int]:
    return list(accumulate(gaps, lambda value, gap: value + gap + step))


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
