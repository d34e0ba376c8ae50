"""gapmix2:raw=1, by docs/gapmix2-raw.md."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from math import comb

from .gapfit import MODULUS, raw_gapfit
from .gapmix import RangeDecoder, as_signed, chance_of, scatter
from .gapmix2 import gapmix2, log
from .terms import Bits, bitlen, little

SLOW, MEDIUM, FAST = 4, 16, 256
ALL_MISSES = (1 << 32) - 1
BY_VALUES, BY_DIFFERENCES, BY_PREVIOUS = range(3)


def signed(x: int) -> int:
    return (x + MODULUS // 2) % MODULUS - MODULUS // 2


def sign(x: int) -> int:
    return (signed(x) > 0) - (signed(x) < 0)


def signed_delta(bits: Bits) -> int:
    code = bits.delta() - 1
    return code >> 1 ^ -(code & 1)


def hashed(start: int, *numbers: int) -> int:
    for number in numbers:
        start = (start + number + 1) * 0x9E3779B97F4A7C15 % MODULUS
        start ^= start >> 32
    return start


def blend(average: int, sample: int, shift: int) -> int:
    return (average + (signed(sample - average) >> shift)) % MODULUS


def streak_of(misses: int) -> int:
    return (misses & -misses).bit_length() - 1 if misses else 32


def stretch(i: int) -> int:
    return -(log(4095 - 2 * i) - log(2 * i + 1) >> 8) if i < 1024 else -stretch(2047 - i)


@dataclass
class Counter:
    p: int = 0
    rate: int = 2731


class Mixer:
    def __init__(self, coder: RangeDecoder) -> None:
        self.coder, self.decisions = coder, 0
        self.weights: defaultdict[object, list[list[int]]] = defaultdict(lambda: [[1 << 14, -(1 << 13)] for _ in range(8)])

    def decide(self, weight_set: object, lanes: list[tuple[Counter, int, int]], bell: int = 0) -> bool:
        """A lane is a counter, its sign and its least rate. `bell` is added to the last lane."""
        odds = [side * stretch(1024 + (counter.p >> 9)) for counter, side, _ in lanes]
        odds[7] += bell
        inputs = [(x, x * counter.rate >> 11) for x, (counter, _, _) in zip(odds, lanes)]
        weights = self.weights[weight_set]
        total = sum((as_signed(w) >> 4) * x for pair, xs in zip(weights, inputs) for w, x in zip(pair, xs))
        p = chance_of(as_signed(total) >> 2)
        y = self.coder.bit(p << 16)
        self.decisions += 1
        slowdown, dither = 9 + min(bitlen(self.decisions | 512), 22) // 2, scatter(self.decisions) >> 20
        for pair, xs in zip(weights, inputs):
            pair[:] = [w + (x * (65536 * y - p) + (1 << slowdown - 1) >> slowdown) for w, x in zip(pair, xs)]
        for (counter, side, least), (old, rate) in zip(lanes, [(lane[0].p, lane[0].rate) for lane in lanes]):
            if side:
                counter.p = old + ((side * (2 * y - 1) * ((1 << 19) - 1) - old) * rate + dither >> 12)
                counter.rate = rate - ((3 * rate * rate >> 2) + dither >> 12 if rate > least else 0)
        return y


@dataclass
class Bucket:
    check: int
    counters: defaultdict[int, Counter]
    visits: int = 0


def class_of(x: int) -> int:
    return sign(x) * abs(x).bit_length()


def bell_odds(centre: int, spread: int, span: int, split: int) -> int:
    offset, inverse = signed(centre + 8 - 16 * split), (MODULUS - 1) // spread
    z, h = min(abs(offset), 8 * spread) * inverse >> 56, (min(span, spread) + 1) * inverse >> 53
    return sign(offset) * min(z * min(h, 512) >> 9, h)


class Numbers:
    def __init__(self, coder: RangeDecoder, limits: tuple[int, int, bool], is_dense: bool, bits: int) -> None:
        self.mixer, self.limits, self.is_dense, self.bits, self.count = Mixer(coder), limits, is_dense, bits, 0
        self.buckets: dict[tuple[int, int], Bucket] = {}
        self.votes: defaultdict[tuple[int, int, int], Counter] = defaultdict(Counter)

    def visit(self, table: int, key: int) -> Bucket:
        place, check = (table, key >> 64 - self.bits), key >> 16 & 0x7FFF
        if place not in self.buckets or self.buckets[place].check != check:
            self.buckets[place] = Bucket(check, defaultdict(Counter))
        self.buckets[place].visits += 1
        return self.buckets[place]

    def read(self, contexts: list[int], guesses: list[tuple[int, int]], centre: int, spread: int) -> int:
        """A guess is a number and its state."""
        low, high, by_magnitude = self.limits
        rare, self.count = 1 + min(self.count >> 12, 1024), self.count + 1
        path = node = depth = 0
        while low < high:
            between = by_magnitude and class_of(low) < class_of(high)
            inside = [low <= guess <= high for guess, _ in guesses]
            if depth % 4 == 0:
                path, node = hashed(path, node), 1
                buckets = [self.visit(0, path)]
                if not (self.is_dense or between or any(inside)) and buckets[0].visits <= rare and high - low < spread >> 4:
                    return low + self.mixer.coder.upto(high - low)
                buckets += [self.visit(1, path), *(self.visit(2 + j, hashed(contexts[j], path)) for j in range(2))]
            c = class_of(low) + class_of(high) + 1 >> 1
            split = low + (high - low) // 2 + 1 if not between else 1 << c - 1 if c > 0 else 1 - (1 << -c)
            lanes = [(bucket.counters[node], 1, least) for bucket, least in zip(buckets, (SLOW, FAST, MEDIUM, MEDIUM))]
            for j, (guess, state) in enumerate(guesses):
                lanes.append((self.votes[j, state, min(depth, 15)], inside[j] * (1 if guess >= split else -1), SLOW))
            weight_set = between, lanes[2][0] == Counter(), lanes[3][0] == Counter()
            y = self.mixer.decide(weight_set, [*lanes, (Counter(), 0, 0)], bell_odds(centre, spread, high - low, split))
            low, high = (split, high) if y else (low, split - 1)
            node, depth = 2 * node + y, depth + 1
        return low


class Guesser:
    def __init__(self, kind: int, values: list[int], bits: int) -> None:
        self.kind, self.values, self.bits = kind, values, bits
        self.distance, self.misses, self.missed_changes, self.hashes = 1, ALL_MISSES, ALL_MISSES, [0, 0]
        self.table: defaultdict[tuple[int, int], int] = defaultdict(int)
        self.pending = [((0, 0), 0), ((0, 0), 0)]

    def item(self, i: int) -> int:
        return (self.values[i] - self.values[max(i - 1, 0)]) % MODULUS if self.kind == BY_DIFFERENCES else self.values[i]

    def guess(self, i: int) -> int:
        return (self.item(i - self.distance) + (self.values[i - 1] if self.kind == BY_DIFFERENCES else 0)) % MODULUS

    def state(self) -> int:
        streak, total = streak_of(self.misses), bin(self.misses).count("1")
        return 4 * sum(streak >= least for least in (1, 2, 3, 4, 6, 12, 24)) + sum(total > most for most in (3, 10, 22))

    def record(self, i: int) -> None:
        self.misses = 2 * self.misses + (self.guess(i) != self.values[i]) & ALL_MISSES
        item, (short, long) = hashed(0, self.item(i)), self.hashes
        self.hashes = [((short << 16 if self.kind == BY_DIFFERENCES else 0) + item) % MODULUS, ((long << 4) + item) % MODULUS]

    def advance(self, i: int) -> None:
        self.record(i)
        if self.kind == BY_PREVIOUS:
            return
        if self.misses & 1 or self.values[i] != self.values[i - 1]:
            self.missed_changes = 2 * self.missed_changes + self.misses % 2 & ALL_MISSES
        for t in (1, 0):
            place, entry = self.pending[t]
            distance, check = divmod((entry - self.table[place]) % (1 << 32), 64)
            self.table[place] = entry
            if self.misses & 1 and check == 0 and 0 < distance <= i and distance != self.distance:
                known = min(i - distance + 1, 32)
                streak = next((k for k in range(known) if self.item(i - k) != self.item(i - k - distance)), known)
                if streak > 0:
                    self.distance, self.misses, self.missed_changes = distance, -1 << streak & ALL_MISSES, ALL_MISSES
            key = hashed(0, self.hashes[t])
            self.pending[t] = (t, key >> 64 - self.bits), (64 * i + key % 64) % (1 << 32)


class Trend:
    def __init__(self, residual: int, span: int) -> None:
        self.recent, self.mean, self.spread = [residual] * 4, 16 * residual, 2 * min(span, 1 << 56) + 8
        self.weights, self.taps = [0] * 5, [0] * 5
        self.centre = self.updates = self.anchor = self.votes = 0

    def expect(self, lagged: int) -> None:
        self.taps = [16 * residual - self.mean for residual in (*self.recent, lagged)]
        self.centre = self.mean + (signed(sum(tap * weight for tap, weight in zip(self.taps, self.weights))) >> 12)

    def learn(self, value: int, residual: int) -> None:
        self.updates += 1
        error, age = signed(16 * residual - self.centre), bitlen(self.updates)
        self.weights = [w + sign(error) * sign(tap) * (512 >> min(age // 2, 5)) for w, tap in zip(self.weights, self.taps)]
        surprise, size = bitlen(abs(residual)) + 1 - bitlen(self.spread), min(abs(error), 8 * self.spread)
        self.spread = min(blend(self.spread, size - size // 4 + 4, min(age, 5)), 1 << 58)
        self.mean = blend(self.mean, self.centre + sign(error) * size, min(age, 5))
        if surprise > 0:
            self.votes = min(self.votes + (8 * surprise if value == self.anchor else -surprise), 256)
            if self.votes < 0:
                self.anchor, self.votes = value, 4 * surprise


class Sources:
    def __init__(self, coder: RangeDecoder, bits: int, reach: int, first: int, count: int) -> None:
        self.numbers = Numbers(coder, (0, (1 << bits) - 1, False), True, min(bitlen(count), 12))
        self.last, self.used_at, self.residuals = [first] * (1 << bits), [0] * (1 << bits), [0] * (1 << bits)
        self.reach, self.history = reach, [0, 0, 0]

    def read(self) -> int:
        contexts = [hashed(0, self.history[0]), hashed(0, little(bytes(self.history)))]
        return self.numbers.read(contexts, [(source, 0) for source in self.history], 0, 1 << 32)

    def nearest(self, i: int, value: int) -> int:
        if self.reach == 0:
            return [*self.last[:-1], value].index(value)
        costs = [
            3 * bitlen(2 * abs(signed(value - last)) % MODULUS) + 2 * bitlen(i - at)
            for last, at in zip(self.last, self.used_at)
        ]
        return costs.index(min(costs))

    def advance(self, source: int, i: int, value: int) -> None:
        residual = signed(value - self.last[source])
        if self.reach == 0:
            del self.last[min(source, len(self.last) - 2)]
            self.last.insert(0, value)
        else:
            if abs(residual).bit_length() > self.reach:
                source = self.used_at.index(min(self.used_at))
            self.last[source], self.used_at[source] = value, i
        self.residuals[source] = residual
        self.history = [source, *self.history[:2]]


class Model:
    def __init__(self, bits: Bits, count: int, first: int) -> None:
        source_bits, reach = (bits.take(3) + 1, bits.take(6)) if bits.take(1) else (0, 0)
        self.order, self.is_seasonal, self.lag = (0, 0, 0) if source_bits else (bits.take(3), bits.take(1), bits.delta() + 1)
        self.base_moves = bool(source_bits or self.order or self.is_seasonal)
        self.constant = (0 if source_bits else signed_delta(bits)) + (0 if self.base_moves else first)
        low, span, by_magnitude = signed_delta(bits), bits.delta() - 1, bool(bits.take(1))
        coder, length = RangeDecoder(rest_of(bits)), bitlen(count)
        self.count, self.values, self.streaks = count, [first], [0, 0]
        self.sources = Sources(coder, source_bits, reach, first, count) if source_bits else None
        self.residuals = Numbers(coder, (low, low + span, by_magnitude), span <= count, min(length, 15))
        self.lengths = Numbers(coder, (0, count, True), False, min(max(length, 6) - 5, 10))
        self.guessers = [Guesser(kind, self.values, min(length, 20)) for kind in range(3)]
        self.trend = Trend(0 if self.base_moves else first - self.constant, span)
        self.hit_mixer, self.hit_bits = Mixer(coder), min(length + 4, 16)
        self.hit_counters: defaultdict[int, Counter] = defaultdict(Counter)
        self.hit_rates: defaultdict[object, int] = defaultdict(int)

    def before(self, i: int, back: int) -> int:
        return self.values[max(i - back, 0)]

    def extrapolate(self, i: int) -> int:
        return sum((1 if k % 2 else -1) * comb(self.order, k) * self.before(i, k) for k in range(1, self.order + 1))

    def base(self, i: int) -> int:
        base = self.constant + self.extrapolate(i)
        if self.is_seasonal and i >= self.lag + self.order:
            return base + self.values[i - self.lag] - self.extrapolate(i - self.lag)
        return base + self.values[i - 1] if self.is_seasonal and self.order == 0 else base

    def read_hit(self, leader: int, guesses: list[int], states: list[int]) -> bool:
        guess, i, recent = guesses[leader], len(self.values), self.trend.recent
        agreement, previous = sum((other == guess) << 2 - g for g, other in enumerate(guesses)), self.values[-1]
        contexts = [
            (8 * states[leader] + agreement) * 3 + leader,
            8 * (1024 * states[0] + 32 * states[1] + states[2]) + agreement,
            2 * (self.guessers[leader].misses % 4096) + (guess == previous),
            hashed(0, guess, agreement),
            hashed(0, guess, previous),
            hashed(0, guess, previous, self.before(i, 2), self.before(i, 3)),
            hashed(0, guess - previous, recent[0]),
            hashed(0, guess - previous, *recent[:3]),
        ]
        places = [hashed(context, j << 32) >> 64 - self.hit_bits for j, context in enumerate(contexts)]
        return self.hit_mixer.decide(leader, [(self.hit_counters[place], 1, SLOW) for place in places])

    def read_residual(self, base: int, lagged: int, guesses: list[tuple[int, int]], wrong: int | None) -> int:
        trend = self.trend
        trend.expect(lagged)
        if self.base_moves:
            guesses[2] = trend.anchor, 2 * min(bitlen(abs(signed(trend.anchor - base))), 15) + (trend.votes > 64)
        contexts = [hashed(0, trend.recent[0]), hashed(0, base) if self.base_moves else hashed(0, *trend.recent[:2])]
        votes = [(signed(guess - base), 32 if guess == wrong else state) for guess, state in guesses]
        residual = self.residuals.read(contexts, votes, trend.centre, trend.spread)
        trend.learn((base + residual) % MODULUS, residual)
        return (base + residual) % MODULUS

    def read_value(self, ended: Guesser | None) -> None:
        i, sources = len(self.values), self.sources
        guesses, states = [one.guess(i) for one in self.guessers], [one.state() for one in self.guessers]
        rates = [(g, states[g], guesses[g] == guesses[g - 2], guesses[g] == guesses[g - 1]) for g in range(3)]
        wrong = guesses[ended.kind] if ended else None
        leaders = [g for g in range(3) if self.hit_rates[rates[g]] >= 3 << 14 and guesses[g] != wrong]
        hit, value = False, 0
        if leaders:
            leader = max(leaders, key=lambda g: self.hit_rates[rates[g]])
            hit, value, wrong = self.read_hit(leader, guesses, states), guesses[leader], guesses[leader]
        if sources:
            source = sources.nearest(i, value) if hit else sources.read()
            base, lagged = sources.last[source], sources.residuals[source]
        else:
            base = self.base(i)
            lagged = self.values[i - self.lag] - self.base(i - self.lag) if i > self.lag else self.trend.recent[0]
        if not hit:
            value = self.read_residual(base, lagged, list(zip(guesses, states)), wrong)
        self.values.append(value)
        self.trend.recent = [value - base, *self.trend.recent[:3]]
        if sources:
            sources.advance(source, i, value)
        for guesser, guess, rate in zip(self.guessers, guesses, rates):
            if not ended:
                self.hit_rates[rate] = blend(self.hit_rates[rate], 65535 * (guess == value), 5)
            guesser.advance(i)

    def on_a_streak(self) -> Guesser | None:
        matches = [one for one in self.guessers[:2] if one.misses == 0 and streak_of(one.missed_changes) >= 8]
        if matches:
            return max(matches, key=lambda one: streak_of(one.missed_changes))
        return self.guessers[BY_PREVIOUS] if self.guessers[BY_PREVIOUS].misses == 0 else None

    def read_streak(self, guesser: Guesser) -> None:
        start, (last, second_last) = len(self.values), self.streaks
        contexts, guesses = [hashed(0, guesser.kind), hashed(guesser.kind, last)], (last, second_last, self.count - start)
        length = self.lengths.read(contexts, [(guess, 0) for guess in guesses], 16 * last, 4 * last + 64)
        self.streaks = [length, last]
        for i in range(start, start + length):
            self.values.append(guesser.guess(i))
        for i in range(start, start + length)[-32:]:
            for one in self.guessers:
                one.record(i)

    def read_all(self) -> list[int]:
        while len(self.values) < self.count:
            guesser = self.on_a_streak()
            if guesser:
                self.read_streak(guesser)
            if len(self.values) < self.count:
                self.read_value(guesser)
        return self.values


def rest_of(bits: Bits) -> bytes:
    return bits.data[(bits.at + 7) // 8 :]


def two_parts(bits: Bits) -> tuple[bytes, bytes]:
    size = bits.delta() - 1
    return rest_of(bits)[:size], rest_of(bits)[size:]


def first_value(bits: Bits, width: int) -> int:
    return (1 << width - 1) + signed_delta(bits) if bits.take(1) else bits.delta() - 1


def modelled(bits: Bits, count: int, width: int) -> list[int]:
    return Model(bits, count, first_value(bits, width)).read_all()


def counted(bits: Bits, count: int, width: int) -> list[int]:
    values, on_differences, offset, span = [first_value(bits, width)], bits.take(1), signed_delta(bits), bits.delta() - 1
    coder, counts = RangeDecoder(rest_of(bits)), [[0, 0] for _ in range(span + 1)]
    while len(values) < count:
        low, high = 0, span
        while low < high:
            split = (low + high + 1) // 2
            y = coder.bit((2 * counts[split][1] + 1 << 31) // (sum(counts[split]) + 1))
            counts[split][y] += 1
            if counts[split][y] == 1 << 24:
                counts[split] = [n // 2 for n in counts[split]]
            low, high = (split, high) if y else (low, split - 1)
        values.append((values[-1 if on_differences else 0] + offset + low) % MODULUS)
    return values


def dictionary(bits: Bits, count: int, width: int) -> list[int]:
    entry_count, (entries, ranks) = bits.delta(), two_parts(bits)
    table = gapmix2(entries, entry_count, width, 1)
    return [table[rank] for rank in raw_gapmix2(ranks, count, width, 0)]


def divided(bits: Bits, count: int, width: int) -> list[int]:
    divisor = 10 ** (bits.gamma() - 1) * bits.delta()
    remainders, quotients = (raw_gapmix2(part, count, width, 0) for part in two_parts(bits))
    return [quotient * divisor + remainder for remainder, quotient in zip(remainders, quotients)]


def runs(bits: Bits, count: int, width: int) -> list[int]:
    run_count, (lengths, values) = bits.delta(), two_parts(bits)
    pairs = zip(raw_gapmix2(lengths, run_count, bitlen(count), 0), raw_gapmix2(values, run_count, width, 0))
    return [value for length, value in pairs for _ in range(length + 1)]


def raw_gapmix2(data: bytes, count: int, width: int, step: int) -> list[int]:
    if count == 1 or data[0] >> 5 == 0:
        return raw_gapfit(data, count, width, step)
    return (modelled, counted, dictionary, divided, runs)[(data[0] >> 5) - 1](Bits(data, 3), count, width)
