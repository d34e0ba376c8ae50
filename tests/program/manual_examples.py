"""Runs each page's `console` blocks in one scratch folder, and holds their output to what the page shows.

A line that starts with "$ " is a command, and goes on after a backslash. Each other line must be printed by it, in that
order; "..." stands for any. Its one argument is the build folder.
"""

from __future__ import annotations

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE, BUILD = Path(__file__).resolve().parents[2], Path(sys.argv[1]).resolve()


def fault_in(example: str, folder: str) -> str | None:
    command, *shown = example.replace("\\\n", "").splitlines()
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        cwd=folder,
        env=os.environ | {"PATH": f"{BUILD}:{os.environ['PATH']}"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    printed = iter(line.rstrip() for line in done.stdout.splitlines())
    missing = [line for line in shown if line.strip() != "..." and line not in printed]
    shows_failure = any(re.search(r"^bitfloor: |FAIL|: wrong: ", line) for line in shown)
    if not missing and (done.returncode != 0) == shows_failure:
        return None
    return f"{command}\nstatus {done.returncode}; missing: {missing[:1]}\n{done.stdout}"


def main() -> int:
    count, faults = 0, []
    for page in [SOURCE / "README.md", *sorted(SOURCE.glob("docs/**/*.md"))]:
        with tempfile.TemporaryDirectory() as folder:
            for name, target in {"build": BUILD, **{name: SOURCE / name for name in ("examples", "codecs", "results")}}.items():
                Path(folder, name).symlink_to(target)
            for block in re.findall(r"^```console\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL):
                for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
                    count += 1
                    if fault := fault_in(example, folder):
                        faults.append(f"{page.name}: {fault}")
    print(*faults, f"{count} commands, {len(faults)} not as shown", sep="\n")
    return 1 if faults or not count else 0


if __name__ == "__main__":
    sys.exit(main())
