"""gapmix, by docs/gapmix.md."""

from __future__ import annotations

from collections import defaultdict

from .interpolative import interpolative
from .terms import bitlen, from_gaps, lg

U = 1 << 18
WORD = (1 << 32) - 1
T = [round(65536 / (1 + 2 ** (16 - j / 2))) for j in range(65)]
Voice = tuple[tuple[object, ...], int]


class RangeDecoder:
    def __init__(self, data: bytes) -> None:
        self.shifted = 0
        self.rest, self.code, self.range = data[8:], int.from_bytes(data[:8].ljust(8, b"\0"), "big"), 1 << 63

    def narrow(self, start: int, size: int) -> None:
        self.code, self.range = self.code - start, size
        if size < 1 << 32:
            self.code = self.code << 32 | int.from_bytes(self.rest[:4].ljust(4, b"\0"), "big")
            self.rest, self.range, self.shifted = self.rest[4:], size << 32, self.shifted + 4

    def bit(self, chance: int) -> bool:
        bound = self.range * chance >> 32
        is_one = self.code < bound
        self.narrow(*((0, bound) if is_one else (bound, self.range - bound)))
        return is_one

    def upto(self, most: int) -> int:
        if most == 0:
            return 0
        shift = max(bitlen(most) - 24, 0)
        part = self.range // ((most >> shift) + 1)
        digit = min(self.code // part, most >> shift)
        self.narrow(digit * part, part)
        return (digit << shift) + self.upto((most if digit == most >> shift else -1) % (1 << shift))


class Uniform:
    def __init__(self, coder: RangeDecoder, count: int) -> None:
        self.coder, self.count, self.cell, self.first_chance = coder, count, 0, 0

    def gap(self, gaps: list[int], slack: int) -> int:
        left = self.count - len(gaps)

        def chance(x: int) -> int:
            h = max(bitlen(x | left * self.cell) - 30, 0)
            return min((left * self.cell >> h << 32) // ((x >> h) + (left + (left - 1) * (self.cell - 1) // 2 >> h)), WORD)

        if not gaps or left < 1024 or left % 32 == 0:
            self.cell = 1 << max(lg(slack // left) - 2, 0)
            self.first_chance = chance(slack)
        a, c = 0, self.first_chance
        while slack - a >= self.cell and not self.coder.bit(c):
            a += self.cell
            if left < 64 and slack - a >= self.cell:
                c = chance(slack - a)
        return a + self.coder.upto(min(slack - a, self.cell - 1))


def scatter(x: int) -> int:
    return x * 0x9E3779B1 & WORD


def near(a: int, b: int, reach: int) -> int:
    return min(max(a - b + reach, 0), 2 * reach)


def as_signed(word: int) -> int:
    return (word + (1 << 31) & WORD) - (1 << 31)


def chance_of(odds: int) -> int:
    x = as_signed(odds) + 16 * U
    j = x >> 17
    return 1 if x < 0 else 65535 if x >= 32 * U else T[j] + ((T[j + 1] - T[j]) * (x % (1 << 17)) >> 17)


class Adaptive:
    def __init__(self, coder: RangeDecoder, count: int, width: int) -> None:
        self.coder, self.hash_bits = coder, min(bitlen(count) + 4, 13)
        self.mean, self.echo = (min(((1 << width) - 1) // count, (1 << 58) - 1) + 1) * 16, 65536
        self.jumps = self.run = self.last_run = self.last_jump = self.last_k = 0
        self.zeros = self.history = self.match = self.matched = 0
        self.index = self.pivot = self.after = self.expected = self.trust = 0
        self.tables: defaultdict[tuple[object, ...], int] = defaultdict(int)

    def hash(self, x: int) -> int:
        return scatter(x) >> 32 - self.hash_bits

    def mix(self, prior: int, *voices: Voice) -> bool:
        p = chance_of(prior + sum(self.tables[name] for name, _ in voices))
        bit, z = self.coder.bit(p << 16), min(lg(self.index + 64) // 2, 8)
        for name, rate in voices:
            self.tables[name] += (65536 * bit - p + (1 << z - 1) >> z) * rate
        return bit

    def match_voice(self, kind: str, agrees: bool, says: bool) -> Voice:
        return ("m", self.trust * agrees, kind, agrees and says), 32

    def hashed(self, offset: int, rate: int) -> Voice:
        return ("H", self.after + offset), rate

    def is_zero(self) -> bool:
        if self.zeros == 0 and self.trust < 2 and self.jumps >= 32:
            return self.mix(-6 * U, (("r", min(self.pivot, 15)), 24))
        level = min(2 * lg(self.mean) + (self.mean >> lg(self.mean) - 1 & 1), 63)
        by_runs = ("H", self.hash(~(16 * self.last_run + min(self.run, 15)))), 6
        voices = self.hashed(7, 8), by_runs, (("z", self.zeros % 16), 12), (("l", level, self.run > 0), 4)
        return self.mix(0 if self.run else -U, self.match_voice("zero", True, self.expected == 0), *voices)

    def ratio(self, j: int) -> int:
        return 4 * U if j > self.pivot + 2 else 4 * (16 * U // (self.mean >> self.pivot)) >> min(self.pivot + 2 - j, 31)

    def passing(self, j: int) -> int:
        return -3 * U // 4 if j > self.pivot + 1 else 3 * U // 4 - self.ratio(j)

    def ask(self, kind: str, b: int, prior: int) -> bool:
        e = self.expected
        agrees = {"reaches": e > 0, "above": e >> b - 1 > 0, "below": e > 0 and e >> b < 2}[kind]
        by_last = ("s", near(self.last_k, self.pivot, 5), self.run > 0, near(b, self.pivot, 7)), 4
        voices = self.hashed(8 * b + (kind == "below"), 4), (("p", b, kind), 12), by_last
        return self.mix(prior, self.match_voice(kind, agrees, e >> b > 0), *voices)

    def magnitude(self, most: int) -> int:
        k, first = min(self.pivot, most), self.index > 0 and self.jumps == 0
        if k == 0 or self.ask("reaches", k, -2 * U if first else self.passing(k)):
            while k < most and self.ask("above", k + 1, self.passing(k)):
                k += 1
            return k
        k -= 1
        while k > 0 and not self.ask("below", k, -U * bitlen(k) if first else -3 * U // 2 - self.ratio(k)):
            k -= 1
        return k

    def jump(self, slack: int) -> int:
        k, recur, e = self.magnitude(lg(slack)), self.echo >= 10240 or self.trust > 1, self.expected
        known, rest = 1, k
        while rest > max(k - 2, 0):
            if rest < k and k >= 4 and not recur:
                bit = self.mix(-min(self.ratio(rest - 1), 3 * U // 8))
            else:
                by_match = self.match_voice("bit", e >> rest == known, e >> rest - 1 & 1 == 1)
                voices = self.hashed(8 * k + 1 + known, 4), (("q", k, known), 3), (("t", near(k, self.pivot, 7), known > 1), 2)
                bit = self.mix(-min(self.ratio(rest - 1), 5 * U // 4 >> k - rest), by_match, *voices)
            known, rest = 2 * known + bit, rest - 1
        return known << rest | (self.low_bits(k, known, rest, recur) if rest else 0)

    def low_bits(self, k: int, known: int, rest: int, recur: bool) -> int:
        agrees = self.expected >> rest == known
        guess = (self.expected if agrees else self.tables["seen", k, known]) % (1 << rest)
        if not recur:
            low = self.coder.upto((1 << rest) - 1)
        elif self.mix(-2 * U * (rest > 1), self.match_voice("same", agrees, True), self.hashed(8 * k + 5, 10), (("u", k), 48)):
            low = guess
        else:
            low = self.coder.upto((1 << rest) - 2)
            low += low >= guess
        if rest >= 4:
            self.echo += 1024 * (low == guess) - self.echo // 64
        self.tables["seen", k, known] = low & WORD
        return low

    def learn(self, g: int) -> None:
        self.zeros = 2 * self.zeros + (g == 0) & WORD
        self.match += self.match > 0
        self.matched = min(self.matched + (g > 0), 15) if self.trust > 0 and g == self.expected else 0
        if g == 0:
            self.run += 1
            return
        v = 16 * min(g, (1 << 58) - 1)
        self.mean += (8 * self.mean if v >> 3 > self.mean else v) - self.mean >> min(lg(self.jumps + 1), 3)
        self.jumps += self.index > 0 and self.jumps < 1024
        self.history = (self.history << 16 | scatter(g + scatter(self.run)) >> 16) & WORD
        self.last_jump, self.last_k, self.last_run, self.run = g & WORD, lg(g), self.run, 0
        if self.matched == 0:
            self.match = self.tables["followers", self.hash(self.history)]
        self.tables["followers", self.hash(self.history)] = self.index + 1

    def gap(self, gaps: list[int], slack: int) -> int:
        self.index, self.pivot, self.after = len(gaps), lg(self.mean) - 4, self.hash(16 * self.last_jump + min(self.run, 15))
        self.expected, self.trust = (gaps[self.match], 1 + self.matched) if self.match else (0, 0)
        g = 0 if self.is_zero() else self.jump(slack)
        self.learn(g)
        return g


def gapmix(data: bytes, count: int, width: int, step: int) -> list[int]:
    if data and data[0] > 127:
        return interpolative(data, count, width, step, skipped=1)
    coder = RangeDecoder(data)
    model: Adaptive | Uniform = Uniform(coder, count)
    if coder.bit(1 << (26 if count < 4 else 30)):
        model = Adaptive(coder, count, width)
    gaps: list[int] = []
    slack = (1 << width) - 1 - (count - 1) * step
    while len(gaps) < count:
        gaps.append(model.gap(gaps, slack) if slack else 0)
        slack -= gaps[-1]
    return from_gaps(gaps, step)
