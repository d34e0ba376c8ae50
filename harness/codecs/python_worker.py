"""Runs a plug-in in Python for the bitfloor program, which embeds this file and passes it to `python3 -c`.

The arguments are the plug-in's path and the descriptors of a socket and of the lifeline. bridge.h defines the requests and
replies, and python_plugins.c how they cross the socket. Only the standard library may be imported here.
"""

from __future__ import annotations

import sys

# `python3 -c` searches the current folder first, where a user's file could hide one of the modules below.
sys.path[:] = filter(None, sys.path)

import fcntl
import inspect
import operator
import os
import select
import signal
import struct
import traceback
from array import array
from collections.abc import Callable, Iterable
from time import perf_counter_ns
from types import ModuleType
from typing import Any

REQUEST, REPLY = struct.Struct("=QQQQ"), struct.Struct("=QqQ")
DECLARE, OPEN, CLOSE, MAX_SIZE, ENCODE, DECODE, DESCRIBE = range(7)
DONE, DECLINED, FAILED = range(3)
LARGEST = 2**64 - 1
SECONDS_TO_EXIT = 2

# The functions that a plug-in may define, with their positional arguments.
FUNCTIONS = {
    "encode": ("values", "width"),
    "decode": ("data", "count", "width"),
    "max_size": ("count", "width"),
    "describe": ("data", "count", "width"),
    "open": (),
    "close": (),
}


class PluginError(Exception):
    """The plug-in does not follow the convention. The message is complete, and needs no type or line."""


def texts(items: Iterable[object]) -> bytes:
    return b"".join(str(item).replace("\0", "?").encode(errors="backslashreplace") + b"\0" for item in items)


def integer(value: Any, least: int, subject: str) -> int:
    """Returns `value` as an int from `least` to LARGEST. `subject` names the value in the message if it is none."""
    try:
        number = operator.index(value)
    except TypeError:
        raise PluginError(f"{subject} is {value!r:.40}, which is not an integer") from None
    if number < least:
        raise PluginError(f"{subject} is {number}, which is negative")
    if number > LARGEST:
        raise PluginError(f"{subject} has {number.bit_length()} bits, which is more than 64")
    return number


def import_file(path: str) -> ModuleType:
    """Runs the file as a module that can import its neighbours. The module's name is not the file's, which may be that
    of a module in use here."""
    sys.path.insert(0, os.path.dirname(path))
    module = sys.modules["__plugin__"] = ModuleType("__plugin__")
    module.__file__ = path
    with open(path, "rb") as file:
        exec(compile(file.read(), path, "exec", dont_inherit=True), vars(module))
    return module


def is_set_by_name(argument: inspect.Parameter, follows_fixed_arguments: bool) -> bool:
    """Returns whether an argument is a parameter or `state`. The `*` before such arguments is easily forgotten, so it
    is optional. Without it, a negative default is taken for a local constant, such as `previous=-1`."""
    is_integer = isinstance(argument.default, int)
    if argument.kind is argument.KEYWORD_ONLY:
        return is_integer or argument.name == "state"
    if argument.kind is argument.POSITIONAL_OR_KEYWORD and follows_fixed_arguments:
        return (is_integer and 0 <= argument.default <= LARGEST) or argument.name == "state"
    return False


def keyword_arguments(name: str, function: Callable[..., Any]) -> dict[str, Any]:
    """Checks the signature of a plug-in's function. Returns the defaults of the arguments that the worker sets by
    name, which are the parameters and `state`."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # A function of an extension module may not tell its signature.
        return {}
    usage = f"{name}({', '.join(FUNCTIONS[name])})"
    for fixed, argument in zip(FUNCTIONS[name], signature.parameters.values()):
        is_named_so = fixed in argument.name or fixed.startswith(argument.name)  # as bit_width and w are
        if argument.kind is argument.POSITIONAL_OR_KEYWORD and is_set_by_name(argument, True) and not is_named_so:
            raise PluginError(
                f"{name} is called as {usage}, so {argument.name} would receive the {fixed}; "
                f"put {argument.name} after those arguments, or rename it to {fixed}"
            )
    keywords = {
        argument.name: argument.default
        for position, argument in enumerate(signature.parameters.values())
        if is_set_by_name(argument, position >= len(FUNCTIONS[name]))
    }
    try:
        signature.bind(*FUNCTIONS[name], **keywords)
    except TypeError as error:
        advice = "; a parameter needs an integer default" if "missing" in str(error) else ""
        raise PluginError(f"{name} cannot be called as {usage}: {error}{advice}") from None
    return keywords


def clock_cost() -> int:
    """Returns the nanoseconds between two readings of the clock with no work between them."""
    return min(-perf_counter_ns() + perf_counter_ns() for _ in range(300))


class Plugin:
    """A plug-in's module. The methods from `declare` on each serve one operation, and return the reply's data."""

    def __init__(self, path: str) -> None:
        self.module = import_file(path)
        self.functions: dict[str, Callable[..., Any]] = {
            name: function for name, function in vars(self.module).items() if name in FUNCTIONS and callable(function)
        }
        for name in ("open", "close"):  # `from gzip import *` brings an `open` that is not meant for the worker.
            if getattr(self.functions.get(name), "__module__", None) != self.module.__name__:
                self.functions.pop(name, None)
        for name in ("encode", "decode"):
            if name not in self.functions:
                raise PluginError(f"the file must define the function {name}({', '.join(FUNCTIONS[name])})")
        self.keywords = {name: keyword_arguments(name, function) for name, function in self.functions.items()}
        self.defaults: dict[str, int] = {}
        for keywords in self.keywords.values():
            for key, default in keywords.items():
                if key != "state" and self.defaults.setdefault(key, default) != default:
                    raise PluginError(f"the parameter {key} has two defaults, {self.defaults[key]} and {default}")
        self.clock_cost = clock_cost()
        self.nanoseconds = 0  # of the user's work for the latest request

    def call(self, name: str, *arguments: object) -> Any:
        function, keywords = self.functions[name], self.keywords[name]
        start = perf_counter_ns()
        result = function(*arguments, **keywords)
        self.nanoseconds = perf_counter_ns() - start - self.clock_cost
        return result

    def set_keywords(self, values: dict[str, Any]) -> None:
        for keywords in self.keywords.values():
            keywords.update((key, value) for key, value in values.items() if key in keywords)

    def declare_parameter(self, name: str, default: int, declared: Any) -> tuple[object, ...]:
        if declared is None:
            declared = (0, 1 if isinstance(default, bool) else LARGEST)
        if not isinstance(declared, (tuple, list)) or len(declared) not in (2, 3):
            raise PluginError(f"PARAMETERS[{name!r}] must be (least, most) or (least, most, meaning)")
        least, most = (integer(limit, 0, f"a limit of the parameter {name}") for limit in declared[:2])
        meaning = declared[2] if len(declared) == 3 else ""
        return name, meaning, least, most, int(integer(default, 0, f"the default of the parameter {name}"))

    def declare(self, data: bytes, count: int, width: int) -> bytes:
        declared = getattr(self.module, "PARAMETERS", {})
        if not isinstance(declared, dict):
            raise PluginError('PARAMETERS must be a dict, such as {"k": (0, 32, "the number of low bits")}')
        for name in declared:
            if name not in self.defaults:
                raise PluginError(f"PARAMETERS has {name!r}, which is not an argument with an integer default")
        summary = (self.module.__doc__ or "").strip().partition("\n")[0]
        flags = [bool(getattr(self.module, "ANY_ORDER", False)), "max_size" in self.functions, "describe" in self.functions]
        parameters = (self.declare_parameter(name, default, declared.get(name)) for name, default in self.defaults.items())
        padding = 0
        return texts([summary, *map(int, flags), padding]) + b"".join(map(texts, parameters))

    def open(self, data: bytes, count: int, width: int) -> bytes:
        settings = zip(self.defaults.items(), array("Q", data))
        self.set_keywords({name: bool(value) if isinstance(default, bool) else value for (name, default), value in settings})
        self.set_keywords({"state": None})
        if "open" in self.functions:
            self.set_keywords({"state": self.call("open")})
        return b""

    def close(self, data: bytes, count: int, width: int) -> bytes:
        if "close" in self.functions:
            self.call("close")
        return b""

    def max_size(self, data: bytes, count: int, width: int) -> bytes:
        size = self.call("max_size", count, width)
        return struct.pack("=Q", integer(min(size, LARGEST) if isinstance(size, int) else size, 0, "the result of max_size"))

    def encode(self, data: bytes, count: int, width: int) -> bytes:
        stream = self.call("encode", memoryview(data).cast("Q").tolist(), width)
        try:
            return memoryview(stream).tobytes()
        except TypeError:
            raise PluginError(f"encode returned {type(stream).__name__} instead of bytes") from None

    def decode(self, data: bytes, count: int, width: int) -> bytes:
        values = self.call("decode", data, count, width)
        if not isinstance(values, Iterable) and not hasattr(values, "__getitem__"):
            raise PluginError(f"decode returned {type(values).__name__} instead of a sequence of integers")
        if hasattr(values, "tolist"):
            values = values.tolist()
        elif isinstance(values, (bytes, bytearray)):
            values = list(values)
        elif not isinstance(values, (list, tuple)):
            # A generator or another lazy result does its decoding only now, so this step is timed too.
            start = perf_counter_ns()
            values = list(values)
            self.nanoseconds += perf_counter_ns() - start - self.clock_cost
        try:
            return array("Q", values).tobytes()
        except (TypeError, OverflowError):
            for position, value in enumerate(values, 1):
                integer(value, 0, f"the decoded value at position {position}")
            raise

    def describe(self, data: bytes, count: int, width: int) -> bytes:
        items: list[object] = []
        for number, field in enumerate(self.call("describe", data, count, width), 1):
            if not isinstance(field, (tuple, list)) or len(field) != 3:
                raise PluginError(f"field {number} of describe is {field!r:.40} instead of (label, bits, value)")
            bits = integer(field[1], 0, f"the length of field {number}")
            items += field[0], int(bits), int(integer(field[2], -(2**63), f"the value of field {number}"))
        return texts(items)


OPERATIONS = {
    DECLARE: Plugin.declare,
    OPEN: Plugin.open,
    CLOSE: Plugin.close,
    MAX_SIZE: Plugin.max_size,
    ENCODE: Plugin.encode,
    DECODE: Plugin.decode,
    DESCRIBE: Plugin.describe,
}


def explain_exception(error: BaseException, path: str) -> str:
    """Returns a line such as "IndexError at idea.py:7: list index out of range". The place is the innermost one in the
    user's own files, which are those in the plug-in's folder apart from installed packages."""
    if isinstance(error, PluginError):
        return str(error)
    places = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    message = f"sys.exit({error.code!r}) was called" if isinstance(error, SystemExit) else str(error)
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        places.append((error.filename, error.lineno))
        message = error.msg
    folder = os.path.join(os.path.dirname(path), "")
    own = [f" at {file[len(folder) :]}:{line}" for file, line in places if file.startswith(folder) and "-packages/" not in file]
    return type(error).__name__ + "".join(own[-1:]) + (f": {' '.join(message.split())}" if message else "")


def die_with_parent(lifeline: int) -> None:
    """Has the system send SIGIO when the lifeline closes. On Linux that signal ends a process by default, even within
    native code. Other systems need a handler, which runs only between two steps of the interpreter."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The program decides what an interrupt stops.
    signal.signal(signal.SIGIO, signal.SIG_DFL if sys.platform == "linux" else lambda *_: os._exit(1))
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    watcher = select.poll()
    watcher.register(lifeline)
    if watcher.poll(0):  # The lifeline has closed already.
        os._exit(1)


def serve(path: str, socket: int) -> None:
    """Serves requests until the socket closes. The first request imports the plug-in, and so reports any fault in it."""
    plugin = None
    with open(socket, "rb") as requests, open(socket, "wb", closefd=False) as replies:
        while header := requests.read(REQUEST.size):
            operation, count, width, size = REQUEST.unpack(header)
            data = requests.read(size)
            try:
                plugin = plugin or Plugin(path)
                data = OPERATIONS[operation](plugin, data, count, width)
                outcome, nanoseconds = DONE, plugin.nanoseconds
            except BaseException as error:
                declines = isinstance(error, NotImplementedError) and operation in (OPEN, MAX_SIZE, ENCODE)
                reason = str(error) if declines and str(error) else explain_exception(error, path)
                outcome, nanoseconds, data = DECLINED if declines else FAILED, 0, reason.encode(errors="backslashreplace")
            replies.write(REPLY.pack(outcome, nanoseconds, len(data)))
            replies.write(data)
            replies.flush()


def main() -> None:
    path, socket, lifeline = os.path.abspath(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    sys.argv[:] = [path]
    die_with_parent(lifeline)
    try:
        serve(path, socket)
    except ConnectionError:  # The parent was killed, and the signal is on its way.
        os._exit(1)
    signal.alarm(SECONDS_TO_EXIT)  # The interpreter would wait for any thread that the codec left running.


if __name__ == "__main__":
    main()
