"""Checks paths into random nested JSON. Python's json module writes each file and reads it back, and the expected lists
come from following the path through what it read. test_json_paths runs this script.

Usage: random_json.py FIRST_SEED COUNT    (in a scratch folder, with bitfloor on the PATH)
"""

from __future__ import annotations

import json
import random
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Any

KEYS = ["id", "_id", "$date", "größe", "😀", "a b", "x.y", "k[0]", 'q"', "t\tab", "sl/ash", "it's"]
EVERY = None  # the step []; the other steps are keys and indexes


def draw_shape(rng: random.Random, depth: int) -> Any:
    """Returns a dict for objects, a list of one shape for arrays, a tuple for rows, or the name of a scalar type."""
    choice = rng.random() if depth < 4 else 1
    if choice < 0.4 or depth == 0:
        return {key: draw_shape(rng, depth + 1) for key in rng.sample(KEYS, rng.randint(1, 3))}
    if choice < 0.6:
        return [draw_shape(rng, depth + 1)]
    return ("integer", "digits") if choice < 0.67 else rng.choice(["integer", "integer", "digits", "word"])


def draw_value(rng: random.Random, shape: Any) -> Any:
    """Returns a value of the shape. Members come in any order, and some are null or missing."""
    if isinstance(shape, dict):
        keys = [key for key in rng.sample(list(shape), len(shape)) if rng.random() > 0.1]
        return {key: draw_value(rng, shape[key]) if rng.random() > 0.05 else None for key in keys}
    if isinstance(shape, list):
        return [draw_value(rng, shape[0]) for _ in range(rng.randint(0, 4))]
    if isinstance(shape, tuple):
        return [draw_value(rng, cell) for cell in shape]
    if shape == "word":
        return rng.choice(["é", "😀", "}]", 'a"\\', "b"])
    number = rng.getrandbits(rng.choice([2, 20, 64]))
    return number if shape == "integer" else str(number)


def leaves(shape: Any, path: tuple[Any, ...] = ()) -> list[tuple[tuple[Any, ...], str]]:
    """Returns the path and the type of each scalar."""
    if isinstance(shape, str):
        return [(path, shape)]
    items = shape.items() if isinstance(shape, dict) else enumerate(shape) if isinstance(shape, tuple) else [(EVERY, shape[0])]
    return [leaf for step, inner in items for leaf in leaves(inner, (*path, step))]


def follow(values: list[Any], path: tuple[Any, ...]) -> list[Any]:
    """Returns everything at the path except nulls."""
    for step in path:
        if step is EVERY:
            values = [item for value in values for item in value]
        else:
            values = [value.get(step) if isinstance(step, str) else value[step] for value in values]
        values = [value for value in values if value is not None]
    return values


def expected_lists(records: list[Any], path: tuple[Any, ...]) -> list[list[Any]]:
    """Returns one list for each array of the last [], or else a single list."""
    if EVERY not in path:
        return [follow(records, path)]
    last = max(i for i, step in enumerate(path) if step is EVERY)
    return [follow([array], path[last:]) for array in follow(records, path[:last])]


def expected_groups(records: list[Any], path: tuple[Any, ...], key_path: tuple[Any, ...], scope: int) -> list[list[Any]]:
    """Returns one list for each key. A null key and a missing key are two different keys."""
    groups: dict[str, list[Any]] = {}
    for element in follow(records, path[:scope]):
        parents, last = follow([element], key_path[scope:-1]), key_path[-1]
        has_key = parents and (isinstance(last, int) or last in parents[0])
        groups.setdefault(str(parents[0][last]) if has_key else "", []).extend(follow([element], path[scope:]))
    return list(groups.values())


def spell(rng: random.Random, path: tuple[Any, ...]) -> str:
    """Returns the text of a path, with some keys in quotes."""
    text = ""
    for step in path:
        if not isinstance(step, str):
            text += "[]" if step is EVERY else f"[{step}]"
        else:
            text += f"[{json.dumps(step)}]" if re.search(r"[.\[]", step) or rng.random() < 0.2 else f".{step}"
    return text.removeprefix(".")


def parse(text: str) -> tuple[Any, ...]:
    """Returns the steps of a path that bitfloor printed."""
    steps = re.findall(r'\[("(?:[^"\\]|\\.)*"|\d*)\]|([^.\[]+)', text)
    return tuple(key or (json.loads(inside) if inside else EVERY) for inside, key in steps)


def check(command: list[str], lists: list[list[Any]]) -> None:
    """Runs a command, and exits unless it prints these lists without a warning."""
    wanted = "".join(",".join(map(str, sorted(map(int, values)))) + "\n" for values in lists)
    process = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if process.returncode != 0 or process.stdout != wanted or "warning:" in process.stderr:
        sys.exit(f"{Path('in.json').read_text()}\n{shlex.join(command)}\n{process.stderr}{process.stdout}wanted:\n{wanted}")


def check_seed(seed: int, counts: dict[str, int]) -> None:
    """Checks one path of one file, a grouping of it, and the command that a wrong path is answered with."""
    rng = random.Random(seed)
    shape = draw_shape(rng, 0)
    style: dict[str, Any] = {"ensure_ascii": rng.random() < 0.5, "indent": rng.choice([None, None, 2])}
    texts = [json.dumps(draw_value(rng, shape), **style) for _ in range(rng.randint(1, 5))]
    texts.sort(key=lambda text: text == "{}")  # a first line of {} is skipped as a title
    Path("in.json").write_text(f"[{','.join(texts)}]" if rng.random() < 0.3 else "\n".join(texts), encoding="utf-8")
    records = [json.loads(text) for text in texts]
    filled = [(path, kind) for path, kind in leaves(shape) if follow(records, path)]
    numeric = [path for path, kind in filled if kind != "word"]
    if not numeric:
        return
    path = rng.choice(numeric)
    command = ["bitfloor", "dump", "in.json", "--column"]
    check([*command, spell(rng, path)], expected_lists(records, path))
    counts["paths"] += 1
    for key_path, _ in rng.sample(filled, len(filled)):
        scope = max((i + 1 for i, step in enumerate(key_path) if step is EVERY), default=0)
        if key_path != path and key_path[:scope] == path[:scope]:
            groups = expected_groups(records, path, key_path, scope)
            check([*command, spell(rng, path), "--group-by", spell(rng, key_path)], groups)
            counts["groups"] += 1
            break
    refusal = subprocess.run([*command, "no.such.key"], capture_output=True, text=True, errors="replace")
    if refusal.returncode != 2 or "try: " not in refusal.stderr:
        sys.exit(f"seed {seed}: no command was suggested:\n{refusal.stderr}")
    suggested = shlex.split(refusal.stderr.split("try: ")[-1])
    check(suggested, expected_lists(records, parse(suggested[-1])))


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    checked = {"paths": 0, "groups": 0}
    for number in range(first, first + count):
        check_seed(number, checked)
    if checked["paths"] < count // 2 or checked["groups"] < count // 4:
        sys.exit(f"too few cases were checked: {checked}")
