"""Rice codes of the gaps: each gap's high bits in unary, and then its k low bits."""

from itertools import accumulate

PARAMETERS = {"k": (0, 64, "the number of low bits")}  # optional: the range and meaning of each parameter


def encode(values: list[int], width: int, *, k: int = 8) -> bytes:
    gaps = [value - previous for previous, value in zip([0, *values], values)]
    if sum(gaps) >> k > 128 * len(gaps):
        raise NotImplementedError("the gaps are too large for this k")  # declines the list
    bits = "".join("0" * (gap >> k) + format(1 << k | gap % (1 << k), "b") for gap in gaps)
    bits += "0" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8, "big")


def decode(data: bytes, count: int, width: int, *, k: int = 8) -> list[int]:
    bits = format(int.from_bytes(data, "big"), f"0{8 * len(data)}b")
    gaps, at = [], 0
    for _ in range(count):
        one = bits.index("1", at)
        gaps.append((one - at) << k | int(bits[one : one + k + 1], 2) % (1 << k))
        at = one + k + 1
    if (at + 7) // 8 != len(data):
        raise ValueError("the stream has the wrong length")
    return list(accumulate(gaps))
