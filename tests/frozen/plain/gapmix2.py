"""gapmix2, by docs/gapmix2.md."""

from __future__ import annotations

from collections import defaultdict
from itertools import accumulate

from .gapfit import MODULUS, column, gapfit, pieces, read_bins
from .gapmix import Adaptive, RangeDecoder, U, Uniform, as_signed, chance_of, scatter
from .interpolative import interpolative
from .terms import Bits, bitlen, from_gaps, lg


def by_length(coder: RangeDecoder, most: int) -> int:
    length = coder.upto(most.bit_length())
    a = 1 << length >> 1
    return a + coder.upto(min(most - a, a - 1)) if length else 0


class Chain(Adaptive):
    def jump(self, slack: int) -> int:
        if self.jumps > 0:
            return super().jump(slack)
        most, coder = lg(slack), self.coder
        k = coder.upto(min(most, 7)) if most < 8 or coder.bit(1 << 31) else 8 + coder.upto(most - 8)
        return (1 << k) + coder.upto(min(slack - (1 << k), (1 << k) - 1))


def gaps_under(model: Adaptive | Uniform, gaps: list[int], count: int, slack: int) -> list[int]:
    while len(gaps) < count:
        gaps.append(model.gap(gaps, slack) if slack else 0)
        slack -= gaps[-1]
    return gaps


def slack_of(count: int, width: int, step: int) -> int:
    return (1 << width) - 1 - (count - 1) * step


def chain(coder: RangeDecoder, count: int, width: int, step: int) -> list[int]:
    return gaps_under(Chain(coder, count, width), [0], count, slack_of(count, width, step))[1:]


def segment(bits: Bits) -> RangeDecoder:
    size = bits.delta() - 1
    start = (bits.at + 7) // 8
    bits.at = 8 * (start + size)
    return RangeDecoder(bits.data[start : start + size])


class Counted:
    def __init__(self, coder: RangeDecoder, speed: int, caution: int) -> None:
        self.coder, self.speed, self.caution = coder, speed, caution
        self.weights: defaultdict[object, int] = defaultdict(int)

    def decide(self, prior: int, *names: object) -> bool:
        p = chance_of(prior + sum(as_signed(self.weights[name]) >> 8 for name in names))
        y = self.coder.bit(p << 16)
        for name in names:
            v = self.weights[name] % 128
            change = (65536 * y - p) * (1024 * self.speed // (v + self.caution)) + 63
            self.weights[name] += change // 128 * 128 + (v < 127)
        return y

    def tree(self, name: object, length: int) -> int:
        known = 1
        for _ in range(length):
            known = 2 * known + self.decide(0, (name, known))
        return known - (1 << length)


def log(x: int) -> int:
    f = (x << 16 >> lg(x)) - 65536
    q = 28709 - (f * (15512 - (f * 5263 >> 16)) >> 16)
    return 65536 * lg(x) + f + (f * (65536 - f) * q >> 32)


def floor_size(slack: int, count: int) -> int:
    k = min(slack, count)
    if k == 0:
        return 0
    m = min(max(slack, count), MODULUS - 1 - k) + (k + 1) // 2
    s = 256 * k // m
    return k * (log(m) - log(k) + 94548 - s * s // 16) - (log(k) + 173768) // 2 >> 19


def place_of_ending(coder: RangeDecoder, data: bytes) -> int:
    """All is counted in units of the 12th byte after those that were shifted out."""
    ending = data[coder.shifted :]
    stream = int.from_bytes(ending.ljust(12, b"\0"), "big")
    low = (stream >> 32) - coder.code << 32

    def under(bound: int, size: int) -> int:
        apart = 1 << 8 * (12 - size)
        return (bound - 1) // apart - (low - 1) // apart

    return sum(under(low + (coder.range << 32), size) for size in range(len(ending))) + under(stream, len(ending))


def whole_list(data: bytes, count: int, width: int, step: int) -> list[int]:
    coder, slack = RangeDecoder(data), slack_of(count, width, step)
    coder.code, coder.range = coder.code - (1 << 62), 3 << 62
    if len(data) >= floor_size(slack, count):
        return from_gaps(gaps_under(Uniform(coder, count), [], count, slack), step)
    if coder.bit(1 << 30):
        span = by_length(coder, slack)
        gaps = gaps_under(Uniform(coder, count - 2), [], count - 2, span)
        gaps.append(span - sum(gaps))
    else:
        gaps = chain(coder, count, width, step)
    return from_gaps([by_length(coder, slack - sum(gaps)) if count > 32 else place_of_ending(coder, data), *gaps], step)


def numbers_in_bins(bits: Bits, count: int) -> list[int]:
    bins = read_bins(bits)
    model, before = Counted(segment(bits), 10, 32), [0, *accumulate(one.weight for one in bins)]
    numbers: list[int] = []
    last = second_last = record = decisions = 0
    for _ in range(count):
        histories = last, 512 * second_last + last, record % 16, decisions
        starts = [scatter(4 * history + j + 1) >> 32 - min(bitlen(count) + 4, 14) for j, history in enumerate(histories)]
        a, b, depth = 0, len(bins), 0
        while b - a > 1:
            c = next(c for c in range(a + 1, b) if c == b - 1 or before[c] - before[a] >= before[b] - before[c + 1])
            prior = 4 * (log(before[b] - before[c]) - log(before[c] - before[a]))
            y = model.decide(prior, ("A", c), *(("H", h + c) for h in starts))
            a, b = (c, b) if y else (a, c)
            decisions, record, depth = (
                (2 * decisions + y) % (1 << 20),
                (2 * record + y) % 16 if depth < 2 else record,
                depth + 1,
            )
        last, second_last = a, last
        numbers.append(bins[a].start + model.coder.upto((1 << bins[a].width) - 1))
    return numbers


def mixed_column(bits: Bits, count: int) -> list[int]:
    if not bits.take(1):
        return column(bits, count)
    if not bits.take(1):
        return numbers_in_bins(bits, count)
    width, step = bits.take(6) + 1, bits.take(1)
    return [gap + step for gap in chain(segment(bits), count + 1, width, step)]


class Number:
    def __init__(self, coder: RangeDecoder) -> None:
        self.model, self.recent, self.place = Counted(coder, 6, 4), [1, 2, 3, 4], 0

    def read(self) -> int:
        model = self.model
        self.place = next((j for j in range(4) if model.decide(-2 * U, ("I", j), ("J", self.place, j))), 4)
        if self.place < 4:
            number = self.recent[self.place]
        else:
            k = model.tree("k", 6)
            r = k - min(k, 2)
            number = 1 << k | model.tree(k, k - r) << r | model.coder.upto((1 << r) - 1)
        self.recent = [number, *(other for other in self.recent if other != number)][:4]
        return number


def repeats(data: bytes, width: int, step: int) -> list[int]:
    bits = Bits(data, 5)
    count, shorter_count, coder = bits.delta(), bits.delta(), segment(bits)
    shorter = gapmix2(data[bits.at // 8 :], shorter_count, width, step)
    waiting = (b - a for a, b in zip(shorter, shorter[1:]))
    differences: list[int] = []
    numbers = [Number(coder) for _ in range(3)]
    for _ in range(count):
        literals_and_one, length, distance = (number.read() for number in numbers)
        differences += [next(waiting) for _ in range(literals_and_one - 1)]
        for _ in range(length):
            differences.append(differences[-distance])
    return list(accumulate([shorter[0], *differences, *waiting]))


def gapmix2(data: bytes, count: int, width: int, step: int) -> list[int]:
    if count == 1:
        return [int.from_bytes(data, "little")]
    if not data:
        return from_gaps([0] * count, step)
    if data[0] >> 4 == 0b0000:
        return gapfit(data, count, width, step)
    if data[0] >> 3 == 0b00010:
        return pieces(Bits(data, 5), count, width, mixed_column)
    if data[0] >> 3 == 0b00011:
        return repeats(data, width, step)
    if data[0] >> 5 == 0b001:
        return interpolative(data, count, width, step, skipped=3)
    return whole_list(data, count, width, step)
