"""gapfit, by docs/gapfit.md."""

from __future__ import annotations

from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

from .interpolative import interpolative
from .terms import Bits, bitlen, lg, little

MODULUS = 1 << 64


class Bin(NamedTuple):
    start: int
    width: int
    weight: int


def signed(code: int) -> int:
    return code // 2 if code % 2 else -(code // 2)


def round_number(bits: Bits) -> int:
    power: int = 10 ** (bits.gamma() - 1)
    return power * bits.delta()


def read_bins(bits: Bits) -> list[Bin]:
    origin, count = signed(bits.delta()), bits.gamma()
    if count == 1:
        return [Bin(origin, signed(bits.gamma()), 1)]
    bins: list[Bin] = []
    width = end = root = 0
    for _ in range(count):
        width += signed(bits.gamma())
        place = ((end + (1 << width) - 1) % MODULUS >> width) + signed(bits.delta())
        end = place + 1 << width
        p = max(bitlen(root) - 2, 0) if bins else 3
        root += signed((bits.gamma() - 1 << p) + bits.take(p) + 1)
        bins.append(Bin(origin + (place << width), width, root * root))
    return bins


def shares_of(bins: list[Bin], r: int) -> list[int]:
    total = sum(one.weight for one in bins)
    shares = [int(one.weight << r < total) for one in bins]
    heavy = [index for index, share in enumerate(shares) if share == 0]
    for done, index in enumerate(heavy):
        s, t = (1 << r) - sum(shares), sum(bins[later].weight for later in heavy[done:])
        shares[index] = min(max((bins[index].weight * s + t // 2) // t, 1), s - (len(heavy) - done - 1))
    return shares


class Table:
    def __init__(self, bits: Bits, count: int) -> None:
        self.bits, self.count, self.done, self.r, self.states = bits, count, 0, 0, [0]
        bins = read_bins(bits)
        if len(bins) > 1:
            self.r = bits.take(4)
            self.r, lanes = (bits.take(4), 64) if self.r == 15 else (self.r, 4 << bits.take(2))
            self.states = [bits.take(self.r) if lane < count else 0 for lane in range(lanes)]
        self.meaning: dict[int, tuple[Bin, int]] = {}
        stride, dealt = 40503 >> 16 - self.r | 1, 0
        for one, f in zip(bins, shares_of(bins, self.r)):
            states = sorted((dealt + turn + 1) * stride % (1 << self.r) for turn in range(f))
            self.meaning.update((state, (one, f + place)) for place, state in enumerate(states))
            dealt += f

    def field(self) -> int:
        lane = self.done % len(self.states)
        one, x = self.meaning[self.states[lane]]
        number = one.start + self.bits.take(one.width)
        if self.done + len(self.states) < self.count:
            length = self.r - lg(x)
            self.states[lane] = (x << length) - (1 << self.r) + self.bits.take(length)
        self.done += 1
        return number % MODULUS

    def fields(self, most: int) -> list[int]:
        return [self.field() for _ in range(min(most, self.count - self.done))]


def column(bits: Bits, count: int) -> list[int]:
    if not bits.take(1):
        return Table(bits, count).fields(count)
    common, exceptions = signed(bits.delta()), bits.delta()
    runs, others = Table(bits, exceptions), Table(bits, exceptions)
    numbers: list[int] = []
    while runs.done < exceptions:
        for run, other in zip(runs.fields(256), others.fields(256)):
            numbers += [common] * run + [other]
    return numbers + [common] * (count - len(numbers))


def piece(bits: Bits, base: int, count: int, read_column: Callable[[Bits, int], list[int]]) -> list[int]:
    unit, has_grid = round_number(bits), bits.take(1)
    interval = round_number(bits) if has_grid else 1
    fraction = bits.take(32) if has_grid and bits.take(1) else 0
    drifts = has_grid and bits.take(1)
    order = bits.unary()
    lag = bits.delta() if order else 0
    steps = read_column(bits, count)
    remainders = read_column(bits, count) if has_grid else [0] * count
    for _ in range(order):
        for i in range(lag, count):
            steps[i] += steps[i - lag]
    pairs = zip(accumulate(steps), accumulate(remainders) if drifts else remainders)
    return [(base + unit * (s * interval + (s % (1 << 32) * fraction >> 32) + r)) % MODULUS for s, r in pairs]


def pieces(bits: Bits, count: int, width: int, read_column: Callable[[Bits, int], list[int]]) -> list[int]:
    length = bits.take(bitlen(width))
    values = [(1 << length - 1) + bits.take(length - 1) if length else 0]
    while len(values) < count:
        values += piece(bits, values[-1], count - len(values) if bits.take(1) else bits.delta(), read_column)
    return values


def gapfit(data: bytes, count: int, width: int, step: int) -> list[int]:
    if data[0] > 127:
        return interpolative(data, count, width, step, skipped=1)
    return pieces(Bits(data, 4), count, width, column)


DIFFERENCES, LOOKBACK, RUNS, COPIES, DICTIONARY, REMAINDERS = range(1, 7)


def with_copies(bits: Bits, inner: list[int], copies: int) -> list[int]:
    tables = [Table(bits, copies) for _ in range(3)]
    numbers: list[int] = []
    while tables[0].done < copies:
        for literals, length, distance in zip(*[table.fields(256) for table in tables]):
            numbers, inner = numbers + inner[:literals], inner[literals:]
            for _ in range(length + 1):
                numbers.append(numbers[-1 - distance])
    return numbers + inner


def with_predecessors(first: int, inner: list[int], distances: list[int]) -> list[int]:
    numbers = [first]
    for number, distance in zip(inner, distances):
        numbers.append(numbers[-distance] + number)
    return numbers


def sequence(bits: Bits, count: int, modulus: int) -> list[int]:
    kind = bits.take(3)
    if kind == DIFFERENCES:
        first, lag = signed(bits.delta()), bits.delta()
        inner = sequence(bits, count - 1, modulus)
        return with_predecessors(first, inner, [1 if i < lag else lag for i in range(1, count)])
    if kind == LOOKBACK:
        first, inner = signed(bits.delta()), sequence(bits, count - 1, modulus)
        return with_predecessors(first, inner, [skip + 1 for skip in column(bits, count - 1)])
    if kind == RUNS:
        inner = sequence(bits, bits.delta(), modulus)
        return [number for number, repeats in zip(inner, column(bits, len(inner))) for _ in range(repeats + 1)]
    if kind == COPIES:
        literals, copies = bits.delta(), bits.delta()
        return with_copies(bits, sequence(bits, literals, modulus), copies)
    if kind == DICTIONARY:
        size, base, unit = bits.delta(), signed(bits.delta()), round_number(bits)
        inner = sequence(bits, count, modulus)
        entries = [base + unit * total for total in accumulate(column(bits, size))]
        return [entries[index % modulus] for index in inner]
    if kind == REMAINDERS:
        unit, inner = round_number(bits), sequence(bits, count, modulus)
        return [number + unit * remainder for number, remainder in zip(inner, column(bits, count))]
    base, unit = signed(bits.delta()), round_number(bits)
    return [base + unit * number for number in column(bits, count)]


def raw_gapfit(data: bytes, count: int, width: int, _step: int) -> list[int]:
    if count == 1:
        return [little(data)]
    bits, modulus = Bits(data, 4), 1 << 32 if width <= 32 else MODULUS
    layout = bits.take(2)
    if layout == 1:
        return pieces(bits, count, width, column)
    if layout == 2:
        return [bits.take(width) for _ in range(count)]
    values: list[int] = []
    while len(values) < count:
        values += sequence(bits, count - len(values) if bits.take(1) else bits.delta(), modulus)
    return [value % modulus for value in values]
