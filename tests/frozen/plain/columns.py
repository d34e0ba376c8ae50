"""raw=1 on bitpack, pfor, ricepack, varint and copy, by docs/formats.md."""

from __future__ import annotations

from typing import NamedTuple

from .blocks import block
from .terms import Bytes, little

ABOVE, AROUND, BELOW = range(3)


class Code(NamedTuple):
    side: int
    differences: bool
    reference: int


def unzigzag(number: int) -> int:
    return -(number + 1) // 2 if number % 2 else number // 2


def read_code(stream: Bytes, before: int) -> Code:
    side, differences = divmod(stream.number(1) - 240, 2)
    return Code(side, bool(differences), unzigzag(stream.leb128()) + (0 if differences else before))


def extend(values: list[int], numbers: list[int], code: Code, width: int) -> None:
    for number in numbers:
        term = code.reference + {ABOVE: number, AROUND: unzigzag(number), BELOW: -1 - number}[code.side]
        values.append((term + (values[-1] if code.differences else 0)) % 2 ** (64 if width > 32 else 32))


def column_blocks(data: bytes, count: int, width: int, step: int) -> list[int]:
    if count == 1:
        return [little(data)]
    stream, split, code = Bytes(data), 0, Code(ABOVE, True, step)
    values = [stream.leb128()]
    while len(values) < count:
        if 240 <= stream.data[0] <= 245:
            code = read_code(stream, values[-1])
        numbers, split = block(stream, min(count - len(values), 256), width, split)
        extend(values, numbers, code, width)
    return values


def column_varints(data: bytes, count: int, width: int, _step: int) -> list[int]:
    stream = Bytes(data)
    values = [stream.leb128()]
    if count > 1:
        code = read_code(stream, values[0])
        extend(values, [stream.leb128() for _ in range(count - 1)], code, width)
    return values


def zigzag_varints(data: bytes, count: int, width: int, _step: int) -> list[int]:
    stream, values = Bytes(data), [0]
    extend(values, [stream.leb128() for _ in range(count)], Code(AROUND, True, 0), width)
    return values[1:]


def copied(data: bytes, count: int, width: int, _step: int) -> list[int]:
    return Bytes(data).packed(count, 64 if width > 32 else 32)
