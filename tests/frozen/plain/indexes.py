"""index=N and eliasfano:select=1, by docs/formats.md."""

from __future__ import annotations

from .terms import Bytes, Decoder, bitlen, ones


def indexed(inner: Decoder, length: int) -> Decoder:
    def decode(data: bytes, count: int, width: int, step: int) -> list[int]:
        stream, blocks = Bytes(data), -(-count // length)
        sizes, lasts, ends = stream.number(1), [0], [0]
        for k in range(blocks):
            lasts.append(stream.number(sizes % 16 + 1))
            ends.append(stream.number(sizes // 16 + 1) if k + 1 < blocks else len(data))
        streams, values = stream.rest(), []
        for k in range(blocks):
            others, base = min(length, count - k * length) - 1, lasts[k]
            narrow = max(bitlen(lasts[k + 1] - base), 33 if width > 32 else 1)
            found = inner(streams[ends[k] : ends[k + 1]], others, narrow, step) if others else []
            values += [base + value for value in found] + [lasts[k + 1]]
        return values

    return decode


def sampled_elias_fano(data: bytes, count: int, width: int, step: int) -> list[int]:
    stream = Bytes(data)
    plain = Bytes(stream.take(stream.leb128()))
    low_width, lows = plain.number(1), []
    for size in [min(256, count - done) for done in range(0, count, 256)]:
        lower, upper = plain.packed(size, min(low_width, 32)), plain.packed(size, max(low_width - 32, 0))
        lows += [high << 32 | low for high, low in zip(upper, lower)]
    bitmap = plain.rest()
    samples = ones(bitmap)[::128] + ones(bytes(255 - byte for byte in bitmap))[::128]
    if samples != [stream.number(-(-bitlen(8 * len(bitmap)) // 8)) for _ in samples] or stream.rest():
        raise ValueError("the samples are wrong")
    return [position - i << low_width | lows[i] for i, position in enumerate(ones(bitmap))]
