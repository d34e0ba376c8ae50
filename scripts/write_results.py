"""Pastes the tables that `bitfloor report` makes of the published results into the README and the docs.

Usage: write_results.py BUILD [--check]

The text between the lines <!-- RUN/TABLE --> and <!-- end --> becomes the file tables/summary_TABLE.md of a report on
results/RUN, or a table of peer_tables.py. With --check nothing is written, and the status is 1 if a page is out of
date.
"""

import difflib
import json
import re
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from peer_tables import peer_tables

ROOT, BUILD = Path(__file__).resolve().parent.parent, Path(sys.argv[1]).resolve()
PART = re.compile(r"^(<!-- (\w+)/(\w+) -->)\n.*?^<!-- end -->$", re.MULTILINE | re.DOTALL)


@cache
def tables_of(run: str) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as out:
        # Without gnuplot on the PATH, no time goes into pictures.
        command = [str(BUILD / "bitfloor"), "report", str(ROOT / "results" / run), "--out", out]
        done = subprocess.run(command, env={"PATH": out}, stderr=subprocess.PIPE, text=True)
        if done.returncode != 0:
            sys.exit(done.stderr)
        tables = {path.stem.removeprefix("summary_"): path.read_text() for path in Path(out).glob("tables/summary_*.md")}
    if run == "peers":
        tables |= peer_tables(ROOT / "results" / run)
    compiler = json.loads((ROOT / "results" / run / "results.json").read_text())["run"]["compiler"]
    return tables | {"machine": f"{tables['machine'].rstrip()} Compiler: {compiler}.\n"}


def main() -> int:
    is_stale = False
    for page in (ROOT / "README.md", ROOT / "docs" / "results.md", ROOT / "docs" / "peers.md"):
        old = page.read_text()
        new, count = PART.subn(lambda part: f"{part[1]}\n\n{tables_of(part[2])[part[3]]}\n<!-- end -->", old)
        if count == 0 or count != old.count("<!-- end -->"):
            sys.exit(f"{page.name}: each table needs a line <!-- RUN/TABLE --> before it and <!-- end --> after it")
        if new != old and "--check" in sys.argv:
            print(*difflib.unified_diff(old.splitlines(), new.splitlines(), page.name, "the results", lineterm=""), sep="\n")
            is_stale = True
        elif new != old:
            page.write_text(new)
    if is_stale:
        print(f"To update the pages, run: python3 scripts/write_results.py {sys.argv[1]}")
    return int(is_stale)


if __name__ == "__main__":
    sys.exit(main())
