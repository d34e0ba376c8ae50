"""A .bf file, by docs/bf-format.md. Its checksums come from libxxhash."""

from __future__ import annotations

import ctypes
import ctypes.util

from .terms import Bits, Bytes, Decoder, little

XXH64 = ctypes.CDLL(ctypes.util.find_library("xxhash")).XXH64
XXH64.argtypes, XXH64.restype = [ctypes.c_char_p, ctypes.c_size_t, ctypes.c_uint64], ctypes.c_uint64


def check(data: bytes, seed: int, checksum: int) -> None:
    if XXH64(data, len(data), seed) % 2**32 != checksum:
        raise ValueError("a checksum is wrong")


def column(bits: Bits, count: int) -> tuple[int, list[int]]:
    lead, order = bits.delta() - 1, bits.take(5)
    return lead, [bits.gamma() - 1 << order | bits.take(order) for _ in range(count)]


def pieces(frame: bytes, count: int) -> list[tuple[int, bytes]]:
    bits = Bits(frame)
    least, rises = column(bits, count)
    rate, numbers = column(bits, count - 1) if count > 1 else (0, [])
    stream, found = Bytes(frame[(bits.at + 7) // 8 :]), []
    for rise, x in zip(rises, numbers):
        size = ((least + rise) * rate >> 16) + (-(x + 1) // 2 if x % 2 else x // 2) if rate else x
        found.append((least + rise, stream.take(size)))
    return found + [(least + rises[-1], stream.rest())]


def read_file(data: bytes, decoders: dict[str, Decoder]) -> list[list[int]]:
    if data[:4] != b"\x89BF\0" or data[4] not in (1, 2):
        raise ValueError("this is no .bf file of version 1 or 2")
    spec_end = 8 + data[7]
    width, flags, header = data[5] + 1, data[6], data[: spec_end + (2 if data[4] == 2 else 0)]
    features = little(header[spec_end:])
    if features > 1:
        raise ValueError("the file has an unknown feature")
    has_columns = features & 1
    decode, tail = decoders[header[8:spec_end].decode()], max(width - 64, 0) // 8
    step, lift = int(flags & 32 > 0 and not tail), 2 ** (width - 1) if flags & 64 else 0

    def values_of(count: int, piece: bytes, follows_a_piece: bool) -> list[int]:
        stream = Bytes(piece)
        base = stream.leb128() if follows_a_piece and not has_columns else 0
        keys = decode(stream.take(len(stream.data) - count * tail), count, min(width, 64), step) if count else []
        return [(base + key << 8 * tail | int.from_bytes(stream.take(tail), "big")) - lift for key in keys]

    end_bytes, list_bytes = data[-5] // 16 + 1, data[-5] % 16 + 1
    frames = little(data[-13 - end_bytes : -13])
    index = Bytes(data[-13 - end_bytes - frames * (end_bytes + list_bytes + 4) : -4])
    check(index.data, XXH64(header, len(header), 0), little(data[-4:]))

    lists: list[list[int]] = []
    begun: list[int] = []
    start = len(header)
    for _ in range(frames):
        end, ended = index.number(end_bytes), index.number(list_bytes) - len(lists)
        frame, start = data[start:end], end
        check(frame, 0, index.number(4))
        if not ended:  # a leading piece, which may have no bytes
            begun += values_of(2 ** (flags % 32), frame, bool(begun))
            continue
        for count, piece in pieces(frame, ended):
            lists.append(begun + values_of(count, piece, bool(begun)))
            begun = []
    if sum(map(len, lists)) != little(data[-13:-5]):
        raise ValueError("the count of values is wrong")
    return lists
