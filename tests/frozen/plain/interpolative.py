"""interpolative, by docs/formats.md."""

from __future__ import annotations

from .terms import Bits, bitlen


def interpolative(data: bytes, count: int, width: int, step: int, skipped: int = 0) -> list[int]:
    take = Bits(data, skipped).take

    def span(n: int, lo: int, hi: int) -> list[int]:
        if n == 0 or lo == hi:
            return [lo] * n
        length = bitlen(hi - lo)
        short, code = (1 << length) - 1 - (hi - lo), take(length - 1)
        code = code if code < short else 2 * code + take(1) - short
        x = lo + (code - (short // 2 if n == 1 else 1 << length - 1)) % (hi - lo + 1)
        return span(n // 2, lo, x) + [x] + span((n - 1) // 2, x, hi)

    k = take(bitlen(width - 1))
    last = (k > 0) << k | take(max(k, 1))
    return [rank + i * step for i, rank in enumerate(span(count - 1, 0, last) + [last])]
