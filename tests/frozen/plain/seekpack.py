"""seekpack, by docs/seekpack.md. It also holds the table to what that page says."""

from __future__ import annotations

from .terms import Bytes, bitlen, lg, little, ones

ELIAS_FANO, BITMAP, HEADS, RUN = range(4)


def block(data: bytes, code: int, first: int, count: int, step: int) -> list[int]:
    kind, width, stream = code >> 6, code % 64, Bytes(data)
    is_stored = stream.packed(count - 1, 1) if kind == HEADS else [int(kind != RUN)] * (count - 1)
    lows = stream.packed(sum(is_stored), width)
    highs = [position - (kind != BITMAP) * i for i, position in enumerate(ones(stream.rest()))]
    offsets = iter(high << width | low for high, low in zip(highs, lows, strict=True))
    values = [first]
    for stored in is_stored:
        values.append((first + next(offsets) if stored else values[-1]) + step)
    return values


def block_list(data: bytes, count: int, step: int) -> list[int]:
    stream = Bytes(data)
    if count == 1:
        return [little(data)]
    if count <= 128:
        first, code = stream.leb128(), stream.number(1)
        return block(stream.rest(), code, first, count, step)

    a, b, first, body = stream.number(1), stream.number(1), stream.leb128(), stream.rest()
    length, value_bits, each = 256 if a & 64 else 128, a % 64 + 1, b % 128
    blocks = -(-count // length)
    directory = len(body) - (blocks + 1) * each
    entries = [little(body[at : at + each]) for at in range(directory, len(body), each)]
    rises = [entry >> 8 * each - value_bits for entry in entries]
    starts = [entry % (1 << 8 * each - value_bits) >> 8 for entry in entries]

    shift, table = lg(rises[-1] // (blocks - blocks // 3)), Bytes(body[starts[-1] : directory])
    for slot in range((rises[-1] >> shift) + 2):
        below = [k for k in range(blocks) if rises[k] < slot << shift]
        if table.number(-(-bitlen(blocks - 1) // 8)) != max(below, default=0):
            raise ValueError(f"slot {slot} is wrong")

    values: list[int] = []
    for k in range(blocks):
        some = min(length, count - k * length)
        values += block(body[starts[k] : starts[k + 1]], entries[k] % 256, first + rises[k], some, step)
    return values


def seekpack(data: bytes, count: int, width: int, step: int) -> list[int]:
    if count <= 128 or data[0] != 128:
        return block_list(data, count, step)
    stream = Bytes(data[1:])
    runs, size, both = stream.leb128(), stream.leb128(), stream.rest()
    firsts, heads = block_list(both[:size], runs, 1), block_list(both[size:], runs, 1) + [count]
    return [first + i * step for k, first in enumerate(firsts) for i in range(heads[k + 1] - heads[k])]
