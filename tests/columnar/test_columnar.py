"""Tests the reading of Parquet, Arrow and ORC with the real tools. `make test-columnar` installs them and runs this.

Usage: test_columnar.py BITFLOOR
"""

from __future__ import annotations

import csv
import gzip
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import unittest
from decimal import Decimal
from importlib import import_module
from pathlib import Path
from typing import Any

pa: Any = import_module("pyarrow")
parquet: Any = import_module("pyarrow.parquet")
orc: Any = import_module("pyarrow.orc")

BITFLOOR = Path(sys.argv.pop(1)).resolve()
PYARROW = {"PYTHON": sys.executable, "DUCKDB": "/nonexistent"}
DUCKDB = {"PYTHON": "/nonexistent", "DUCKDB": str(Path(import_module("duckdb_cli").__path__[0], "duckdb"))}
TOOLS = {"pyarrow": PYARROW, "duckdb": DUCKDB}

# Each column has its values, its type, the lists that `dump` prints, and a part of its note.
COLUMNS: dict[str, tuple[list[Any], Any, list[str], str]] = {
    "i8": ([127, None, -128], pa.int8(), ["127,-128"], "skipped 1 null"),
    "i64": ([2**63 - 1, -(2**63), 0], pa.int64(), [f"{2**63 - 1},{-(2**63)},0"], "64 bits"),
    "u64": ([2**64 - 1, 0, 2**63], pa.uint64(), [f"{2**64 - 1},0,{2**63}"], "64 bits"),
    "day": ([-1, 22342, None], pa.date32(), ["-1,22342"], "in days since 1970"),
    "ms": ([1000, -1, 2000], pa.timestamp("ms"), ["1000,-1,2000"], "in milliseconds since 1970"),
    "ns": ([2**60 + 1, -1, None], pa.timestamp("ns", "Asia/Tokyo"), [f"{2**60 + 1},-1"], "in nanoseconds since 1970"),
    "clock": ([5, 86_399_999, 0], pa.time32("ms"), ["5,86399999,0"], "in milliseconds since midnight"),
    "span": ([-7, 0, 9], pa.duration("us"), ["-7,0,9"], "3 values"),
    "coded": ([70, 90, 70], pa.dictionary(pa.int8(), pa.int32()), ["70,90,70"], "3 values"),
    "whole": ([Decimal(12), Decimal(-3), None], pa.decimal128(38, 0), ["12,-3"], "2 values"),
    "tags": ([[3, None, 1], None, []], pa.list_(pa.int32()), ["3,1", ""], "skipped 2 nulls"),
    "grid": ([[[1], [2, 3]], [], [None]], pa.large_list(pa.list_(pa.int16())), ["1", "2,3"], "skipped 1 null"),
    "times": ([[1001], [2, 3], []], pa.list_(pa.timestamp("ms")), ["1001", "2,3", ""], "in milliseconds since 1970"),
}


class ColumnarTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)

    def bitfloor(self, tool: dict[str, str], *words: str, status: int = 0, stdin: bytes = b"") -> tuple[list[str], str]:
        done = subprocess.run([BITFLOOR, *words], env=os.environ | tool, input=stdin, capture_output=True)
        self.assertEqual(done.returncode, status, done.stderr.decode())
        return done.stdout.decode().splitlines(), done.stderr.decode()

    def dump(self, tool: dict[str, str], path: str, *options: str, **rest: Any) -> tuple[list[str], str]:
        return self.bitfloor(tool, "dump", path, "--keep-order", *options, **rest)

    def check_columns(self, tool: dict[str, str], path: str, names: list[str]) -> str:
        lists, notes = self.dump(tool, path, "--all-columns")
        self.assertEqual(lists, [line for name in names for line in COLUMNS[name][2]])
        for name in names:
            self.assertIn(COLUMNS[name][3], notes.partition(f"{path}:{name}: ")[2].partition(f"\n{path}:")[0], name)
        return notes

    def test_every_type_in_every_format(self) -> None:
        others = {"price": [1.5, 2.0, None], "name": ["a", "7", None], "flag": [True, False, None]}
        table = pa.table({**{name: pa.array(values, kind) for name, (values, kind, _, _) in COLUMNS.items()}, **others})
        parquet.write_table(table, "t.parquet", row_group_size=2)
        for path, new_writer in (("t.arrow", pa.ipc.new_file), ("t.arrows", pa.ipc.new_stream)):
            with new_writer(path, table.schema, options=pa.ipc.IpcWriteOptions(compression="zstd")) as writer:
                writer.write_table(table, max_chunksize=2)
        for tool, path in ((PYARROW, "t.parquet"), (DUCKDB, "t.parquet"), (PYARROW, "t.arrow"), (PYARROW, "t.arrows")):
            with self.subTest(tool=tool, path=path):
                notes = self.check_columns(tool, path, list(COLUMNS))
                self.assertIn("price (floats), name (text), flag (booleans)", notes)
        names = ["i8", "i64", "day", "whole", "tags", "grid"]
        orc.write_table(table.select([*names[:2], "name", *names[2:]]), "t.orc")
        self.check_columns(PYARROW, "t.orc", names)
        self.assertIn("pip install pyarrow", self.dump(DUCKDB, "t.orc", status=2)[1])

    def test_structs_maps_and_groups(self) -> None:
        table = pa.table(
            {
                "user": [{"id": 5, "to": {"n": 1}}, None, {"id": 6, "to": None}],
                "items": [[{"p": 7}, {"p": 8}], [], [None, {"p": 9}]],
                "map": pa.array([[(1, 2)], None, [(3, 4)]], pa.map_(pa.int8(), pa.int8())),
                "key": ["a\tb\n", None, "a\tb\n"],
            }
        )
        parquet.write_table(table, "t", row_group_size=2)
        for name, tool in TOOLS.items():
            with self.subTest(name):
                self.assertEqual(self.dump(tool, "t", "--all-columns")[0], ["5,6", "1", "7,8", "", "9", "1", "3", "2", "4"])
                named = ["--column", "items[].p", "--column", "user.id"]
                self.assertEqual(self.dump(tool, "t", *named, "--group-by", "key")[0], ["7,8,9", "", "5,6", ""])
                self.assertIn("several keys", self.dump(tool, "t", *named, "--group-by", "map[].key", status=2)[1])
                self.assertIn("'key' has text", self.dump(tool, "t", "--column", "key", status=2)[1])

    def test_decimals(self) -> None:
        prices = pa.array([Decimal("1.25"), Decimal(0), Decimal("-0.01")], pa.decimal128(20, 9))
        parquet.write_table(pa.table({"id": [1, 2, 3], "price": prices, "x": [0.5, float("nan"), 1e3], "y": [0.125] * 3}), "t")
        for name, tool in TOOLS.items():
            with self.subTest(name):
                self.assertIn("price (decimals, which need --decimals)", self.dump(tool, "t", "--all-columns")[1])
                self.assertIn("--decimals 9", self.dump(tool, "t", "--column", "price", status=2)[1])
                lists, notes = self.dump(tool, "t", "--all-columns", "--decimals", "2")
                self.assertEqual(lists, ["1,2,3", "125,0,-1", "50,100000"])
                self.assertIn("y (t, row 1: '0.125'", notes)

    def test_names_stay_text(self) -> None:
        names = ["it's", 'say "a"', "-x", "a.b", "*", "two\nlines;", "é", "#1"]
        struct = pa.StructArray.from_arrays([pa.array([10 + index]) for index in range(len(names))], names)
        table = pa.table([*([index] for index in range(len(names))), struct], [*names, "a"])
        Path("s3:").mkdir()
        Path("pyarrow.py").write_text("raise SystemExit('the current folder was imported')")
        parquet.write_table(pa.table({"decoy": [99]}), "a1")
        for path in ("./-x 'y\".parquet", "a[1]", "s3://bucket"):
            with open(path, "wb") as file:
                parquet.write_table(table, file)
            for name, tool in TOOLS.items():
                with self.subTest(name, path=path):
                    self.assertEqual(self.dump(tool, path, "--all-columns")[0], [*map(str, [*range(8), *range(10, 18)])])
        for tool in TOOLS.values():
            self.assertEqual(self.dump(tool, "a[1]", "--column=-x", "--column", 'a.say "a"')[0], ["2", "11"])

    def test_parts_pipes_and_archives(self) -> None:
        Path("parts").mkdir()
        first = pa.table({"id": [1, 2], "at": pa.array([1, 2], pa.timestamp("ms"))})
        parquet.write_table(first, "parts/0.parquet")
        parquet.write_table(pa.table({"at": pa.array([3], pa.timestamp("us")), "id": [4]}), "parts/1.parquet")
        parquet.write_table(first.slice(0, 0), "parts/2.parquet")
        parquet.write_metadata(first.schema, "parts/_common_metadata")
        Path("parts/_SUCCESS").touch()
        with tarfile.open("parts.tgz", "w:gz") as archive:
            archive.add("parts")
        piped = gzip.compress(Path("parts/0.parquet").read_bytes())
        for name, tool in TOOLS.items():
            with self.subTest(name):
                for path in ("parts", "parts.tgz"):
                    self.assertEqual(self.dump(tool, path, "--all-columns")[0], ["1,2", "4", "1000,2000", "3"])
                self.assertEqual(self.dump(tool, "-", "--column", "id", stdin=piped)[0], ["1,2"])

    def test_many_batches_and_damage(self) -> None:
        values = [index * 7919 % 100_003 for index in range(50_000)]
        parquet.write_table(pa.table({"text": list(map(str, values)), "v": values}), "t", row_group_size=20_000)
        whole = Path("t").read_bytes()
        last_page = parquet.read_metadata("t").row_group(2).column(1).data_page_offset
        Path("cut").write_bytes(whole[:-100])
        Path("damaged").write_bytes(whole[:last_page] + b"\xff" * 64 + whole[last_page + 64 :])
        for name, tool in TOOLS.items():
            with self.subTest(name):
                self.assertEqual(self.dump(tool, "t")[0], [",".join(map(str, values))])
                for path in ("cut", "damaged"):
                    lists, message = self.dump(tool, path, "--all-columns", status=2)
                    self.assertEqual(lists, [])
                    self.assertTrue(re.search(f"a Parquet file, but {name} cannot read it: .{{10}}", message), message)

    def test_results_have_the_stored_size_and_the_nulls(self) -> None:
        table = pa.table({"s": [{"a": index, "b": index % 7 or None} for index in range(700)], "v": range(700)})
        Path("parts").mkdir()
        for name in ("parts/0", "parts/1"):
            parquet.write_table(table, name, row_group_size=300)
        # The chunks follow one another, so each ends where the next starts, and the last ends at the footer.
        footer = parquet.read_metadata("parts/0")
        starts = [footer.row_group(group).column(leaf).dictionary_page_offset for group in range(3) for leaf in range(3)]
        ends = [*starts[1:], Path("parts/0").stat().st_size - footer.serialized_size - 8]
        sizes = [str(2 * (sum(ends[leaf::3]) - sum(starts[leaf::3]))) for leaf in range(3)]
        wanted = [("s.a", sizes[0], ""), ("s.b", sizes[1], "200"), ("v", sizes[2], "")]
        for tool in TOOLS.values():
            for options, rows in ((["--all-columns"], wanted), (["--column", "v"], wanted[2:])):
                self.bitfloor(tool, "run", "parts", *options, "--codec", "varint", "--no-time", "--out", "out")
                results = list(csv.DictReader(Path("out/results.csv").read_text().splitlines()))
                self.assertEqual([(row["column"], row["file_bytes"], row["nulls"]) for row in results], rows)
                self.assertEqual({row["table_bytes"] for row in results}, {str(sum(map(int, sizes)))})

    def test_int96_never_wraps_around(self) -> None:
        year_9999 = 253_402_300_799_000_000
        table = pa.table({"at": pa.array([1, year_9999], pa.timestamp("us"))})
        parquet.write_table(table, "t", use_deprecated_int96_timestamps=True)
        for tool in TOOLS.values():
            self.assertEqual(self.dump(tool, "t")[0], [f"1,{year_9999}"])

    def test_a_column_is_packed(self) -> None:
        parquet.write_table(pa.table({"day": pa.array([9, None, 7], pa.date32())}), "t")
        notes = self.bitfloor(DUCKDB, "pack", "t", "--keep-order", "--out", "t.bf")[1]
        self.assertIn("left behind: the places of 1 null", notes)
        self.assertIn("plain integers: days since 1970", notes)
        self.assertEqual(self.dump({}, "t.bf")[0], ["9,7"])


if __name__ == "__main__":
    unittest.main()
