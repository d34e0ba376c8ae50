"""Runs the `console` blocks of the README and the manual, and checks that they print what the pages show.

Usage: manual_examples.py BUILD_FOLDER

All blocks of a page run in one scratch folder. A line that starts with "$ " is a command, and a backslash continues it on
the next line. The command must print the lines below it in that order, and may print others too. A line of "..." only
marks an omission. A command must fail if the lines show a failure, and must succeed otherwise.
"""

from __future__ import annotations

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE, BUILD = Path(__file__).resolve().parents[2], Path(sys.argv[1]).resolve()


def check_example(example: str, folder: str) -> str | None:
    """Runs one command. Returns how it differs from the page, or None if it behaves as shown."""
    command, *shown = example.replace("\\\n", "").splitlines()
    process = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        cwd=folder,
        env=os.environ | {"PATH": f"{BUILD}:{os.environ['PATH']}"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    printed = iter(line.rstrip() for line in process.stdout.splitlines())
    missing = [line for line in shown if line.strip() != "..." and line not in printed]
    shows_failure = any(re.search(r"^bitfloor: |FAIL|: wrong: |: breaks a ", line) for line in shown)
    if not missing and (process.returncode != 0) == shows_failure:
        return None
    return f"{command}\nstatus {process.returncode}; missing: {missing[:1]}\n{process.stdout}"


def main() -> int:
    count, faults = 0, []
    for page in [SOURCE / "README.md", *sorted(SOURCE.glob("docs/**/*.md"))]:
        with tempfile.TemporaryDirectory() as folder:
            for name, target in {"build": BUILD, **{name: SOURCE / name for name in ("examples", "codecs", "results")}}.items():
                Path(folder, name).symlink_to(target)
            for block in re.findall(r"^```console\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL):
                for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
                    count += 1
                    if fault := check_example(example, folder):
                        faults.append(f"{page.name}: {fault}")
    print(*faults, f"{count} commands, {len(faults)} not as shown", sep="\n")
    return 1 if faults or not count else 0


if __name__ == "__main__":
    sys.exit(main())
