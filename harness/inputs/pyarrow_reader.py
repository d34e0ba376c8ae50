"""Describes a Parquet, Arrow or ORC file, and prints the requested fields as rows of text.

bitfloor runs this script with the format and the file's path as arguments. table_tool.h describes the rows, and
table_tool.c the conversation. Whole batches are converted by Arrow's kernels, so no value becomes a Python object.
"""

from __future__ import annotations

import sys

# Python puts the current folder first for -c, and a data folder may have any files.
sys.path = [folder for folder in sys.path if folder]

import os
import warnings
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any, NamedTuple

NOT_INSTALLED = 127
BATCH_ROWS = 16384
DIGITS = {"s": 0, "ms": 3, "us": 6, "ns": 9}


class PandasBlocker:
    """Hides pandas, which pyarrow would import. That takes longer than reading most files."""

    def find_spec(self, name: str, *_: Any) -> None:
        if name == "pandas":
            raise ImportError(name)


sys.meta_path.insert(0, PandasBlocker())
warnings.simplefilter("ignore")
try:
    pa: Any = import_module("pyarrow")
    pc: Any = import_module("pyarrow.compute")
except ImportError:
    sys.exit(NOT_INSTALLED)


# ---- The schema ----


class Field(NamedTuple):
    """A leaf of the schema. `members` has the position of the member in each struct on the way from the column."""

    name: str
    type: Any
    column: int
    members: tuple[int, ...]
    depth: int


def is_a(data_type: Any, *names: str) -> bool:
    """Tests for pyarrow's types by their names, of which an old version lacks some."""
    return any(getattr(pa.types, f"is_{name}", lambda _: False)(data_type) for name in names)


def is_list(data_type: Any) -> bool:
    return is_a(data_type, "list", "large_list", "fixed_size_list", "list_view", "large_list_view")


def entries_of(map_type: Any) -> Any:
    """Returns the type of a map as a list of structs."""
    return pa.list_(pa.struct([("key", map_type.key_type), ("value", map_type.item_type)]))


def leaves(field: Field, lists: int = 0) -> Iterator[Field]:
    """Yields the leaves at or below a field, which is directly inside `lists` lists."""
    data_type = field.type
    if isinstance(data_type, pa.BaseExtensionType):
        yield from leaves(field._replace(type=data_type.storage_type), lists)
    elif is_a(data_type, "dictionary", "run_end_encoded"):
        yield from leaves(field._replace(type=data_type.value_type), lists)
    elif is_a(data_type, "map"):
        yield from leaves(field._replace(type=entries_of(data_type)), lists)
    elif is_list(data_type):
        yield from leaves(field._replace(type=data_type.value_type, depth=field.depth + 1), lists + 1)
    elif is_a(data_type, "struct"):
        for index, member in enumerate(data_type):
            name = f"{field.name}{'[]' * lists}.{member.name}"
            yield from leaves(field._replace(name=name, type=member.type, members=(*field.members, index)))
    else:
        yield field


def fields_of(schema: Any) -> list[Field]:
    return [leaf for index, column in enumerate(schema) for leaf in leaves(Field(column.name, column.type, index, (), 0))]


def describe_type(data_type: Any) -> tuple[str, int]:
    """Returns the type's name in table_tool.h, and its digits."""
    if is_a(data_type, "decimal"):
        return ("decimals", data_type.scale) if data_type.scale > 0 else ("integers", 0)
    if is_a(data_type, "date64"):
        return "timestamps", DIGITS["ms"]
    for name, types in {
        "integers": ["integer"],
        "timestamps": ["timestamp"],
        "times of day": ["time"],
        "durations": ["duration"],
        "dates": ["date32"],
        "floats": ["floating"],
        "nulls": ["null"],
        "text": ["string", "large_string", "string_view"],
        "booleans": ["boolean"],
        "intervals": ["interval"],
        "unions": ["union"],
    }.items():
        if is_a(data_type, *types):
            return name, DIGITS[getattr(data_type, "unit", "s")]
    return "binary data", 0


# ---- The formats ----


class Table(NamedTuple):
    """An open file. `read` takes the positions of some columns, and yields batches as an array for each of them."""

    fields: list[Field]
    read: Callable[[list[int]], Iterator[list[Any]]]
    stored_sizes: list[int] | None = None


def fits_nanoseconds(open_file: Callable[[str], Any], leaf_indexes: list[int]) -> bool:
    """Returns whether INT96 timestamps are within the years 1678 to 2261. pyarrow lets other dates wrap around."""
    for batch in parquet_batches(open_file("ms"), leaf_indexes):
        for field in fields_of(batch.schema):
            values = batch.column(field.column)
            members = list(field.members)
            while (values := plain(values)).type.num_fields > 0:
                values = values.flatten()[members.pop(0)] if is_a(values.type, "struct") else values.flatten()
            if (pc.max(pc.abs(values.view(pa.int64()))).as_py() or 0) >= 2**63 // 10**6:
                return False
    return True


def parquet_batches(file: Any, leaf_indexes: list[int]) -> Iterator[Any]:
    """Selects columns by position, since a name may be repeated or have dots. Holds one row group at a time."""
    for group in range(file.num_row_groups):
        yield from file.reader.iter_batches(BATCH_ROWS, row_groups=[group], column_indices=leaf_indexes)


def open_parquet(source: Any) -> Table:
    options: dict[str, Any] = {"buffer_size": 1 << 20, "pre_buffer": False}
    if int(pa.__version__.partition(".")[0]) >= 15:
        options["page_checksum_verification"] = True

    def open_file(int96_unit: str) -> Any:
        return import_module("pyarrow.parquet").ParquetFile(source, coerce_int96_timestamp_unit=int96_unit, **options)

    file = open_file("ns")
    indexes = range(file.metadata.num_columns)
    int96 = [index for index in indexes if file.schema.column(index).physical_type == "INT96"]
    if int96 and not fits_nanoseconds(open_file, int96):
        file = open_file("us")
    fields = fields_of(file.schema_arrow)
    if len(fields) != len(indexes):
        raise ValueError("the schema does not match the file's columns")
    groups = [file.metadata.row_group(group) for group in range(file.num_row_groups)]

    def read(columns: list[int]) -> Iterator[list[Any]]:
        wanted = set(columns)
        for batch in parquet_batches(file, [index for index in indexes if fields[index].column in wanted]):
            yield batch.columns

    return Table(fields, read, [sum(group.column(index).total_compressed_size for group in groups) for index in indexes])


def open_arrow(source: Any) -> Table:
    magic = source.read(4)
    source.seek(0)
    if magic == b"FEA1":
        file = import_module("pyarrow.feather").read_table(source)
        batches = file.to_batches()
    elif magic == b"ARRO":
        file = pa.ipc.open_file(source)
        batches = map(file.get_batch, range(file.num_record_batches))
    else:
        batches = file = pa.ipc.open_stream(source)

    def read(columns: list[int]) -> Iterator[list[Any]]:
        for batch in batches:
            arrays = [batch.column(index) for index in columns]
            for array in arrays:
                # The format has no checksums, and Arrow's kernels trust offsets and indexes.
                array.validate(full=not is_a(array.type, "primitive"))
            yield arrays

    return Table(fields_of(file.schema), read)


def open_orc(source: Any) -> Table:
    file = import_module("pyarrow.orc").ORCFile(source)
    names = file.schema.names
    can_select = len(set(names)) == len(names) and all(name.isidentifier() for name in names)

    def read(columns: list[int]) -> Iterator[list[Any]]:
        for stripe in range(file.nstripes):
            batch = file.read_stripe(stripe, [names[index] for index in columns] if can_select else None)
            yield batch.columns if can_select else [batch.column(index) for index in columns]

    return Table(fields_of(file.schema), read)


# ---- The rows ----


def plain(array: Any) -> Any:
    """Returns the same values without an encoding, and a map as a list."""
    if isinstance(array.type, pa.BaseExtensionType):
        return plain(array.storage)
    if is_a(array.type, "dictionary"):
        return plain(array.dictionary_decode())
    if is_a(array.type, "run_end_encoded"):
        return plain(pc.run_end_decode(array))
    return array.view(entries_of(array.type)) if is_a(array.type, "map") else array


def text(value: str) -> Any:
    return pa.scalar(value, pa.large_string())


def as_stored(array: Any) -> Any:
    """Returns times as the integers that the file stores."""
    if is_a(array.type, "timestamp", "time", "date", "duration"):
        return array.view(pa.int32() if array.type.bit_width == 32 else pa.int64())
    return array


def spell_numbers(array: Any) -> Any:
    return as_stored(array).cast(pa.large_string())


def spell_keys(array: Any) -> Any:
    encoded = as_stored(array).dictionary_encode()
    keys = ["x" + repr(key).encode().hex() for key in encoded.dictionary.to_pylist()]
    return pa.array(keys, pa.large_string()).take(encoded.indices)


def spell(array: Any, members: tuple[int, ...], spell_leaves: Callable[[Any], Any]) -> Any:
    """Returns the text of one field for each item of an array."""
    array = plain(array)
    if is_a(array.type, "struct"):
        return spell(array.flatten()[members[0]], members[1:], spell_leaves)
    if not is_list(array.type):
        return spell_leaves(array).fill_null("NULL")
    ends = pc.cumulative_sum(pc.list_value_length(array).cast(pa.int64()).fill_null(0))
    offsets = pa.concat_arrays([pa.array([0], pa.int64()), ends])
    items = pc.binary_join(pa.LargeListArray.from_arrays(offsets, spell(array.flatten(), members, spell_leaves)), text(","))
    return pc.if_else(array.is_null(), text("NULL"), pc.binary_join_element_wise(text("["), items, text("]"), text("")))


def print_rows(table: Table, group: int, requested: list[int]) -> None:
    cells = [(table.fields[group], spell_keys)] if group >= 0 else []
    cells += [(table.fields[index], spell_numbers) for index in requested]
    columns = sorted({field.column for field, _ in cells})
    for batch in table.read(columns):
        arrays = dict(zip(columns, batch))
        for start in range(0, len(batch[0]), BATCH_ROWS):
            texts = [spell(arrays[field.column].slice(start, BATCH_ROWS), field.members, how) for field, how in cells]
            rows = pc.binary_join_element_wise(*texts, text("\t"))
            lines = pc.binary_join(pa.LargeListArray.from_arrays([0, len(rows)], rows), text("\n"))
            sys.stdout.buffer.write(lines[0].as_buffer())
            sys.stdout.buffer.write(b"\n")


def main(file_format: str, path: str) -> None:
    table = {"parquet": open_parquet, "arrow": open_arrow, "orc": open_orc}[file_format](pa.OSFile(path))
    for index, field in enumerate(table.fields):
        size = table.stored_sizes[index] if table.stored_sizes else 0
        print(field.name.encode().hex(), *describe_type(field.type), field.depth, size, sep="\t")
    print("end", flush=True)
    group, *requested = map(int, sys.stdin.readline().split())
    print_rows(table, group, requested)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
        sys.stdout.flush()
    except Exception as error:
        print(" ".join(str(error).split()) or type(error).__name__, file=sys.stderr, flush=True)
        os._exit(1)
    os._exit(0)  # Arrow's threads can abort the process while Python shuts down.
