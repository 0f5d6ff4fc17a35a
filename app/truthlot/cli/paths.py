"""Reading and writing the files named on the command line. `-` is the standard stream."""

import os
import secrets
import shutil
import sys
from collections.abc import Callable, Iterable, Mapping
from itertools import tee
from pathlib import Path
from typing import BinaryIO, TypeVar

from mechanisms import TruthlotError
from truthlot.cli.terminal import emit
from truthlot.formats.census import CHUNK
from truthlot.formats.messages import fault

STREAM = "-"
Form = TypeVar("Form", bound=str)
Inspector = Callable[[Iterable[bytes]], None]


def label(name: str) -> str:
    return "standard input" if name == STREAM else name


def read_file(name: str, inspect: Inspector | None = None) -> bytes:
    """`inspect` sees the file in pieces, and may refuse it before all of it is in memory."""
    if name == STREAM:
        if sys.stdin is None:
            raise fault(label(name), "it is closed")
        return _read(sys.stdin.buffer, inspect)
    try:
        with Path(name).open("rb") as file:
            return _read(file, inspect)
    except OSError as error:
        raise fault(name or "''", f"cannot be read: {_cause(error)}") from None


def _read(file: BinaryIO, inspect: Inspector | None) -> bytes:
    if inspect is None:
        return file.read()
    pieces = iter(lambda: file.read(CHUNK), b"")
    if file.seekable():
        start = file.tell()
        inspect(pieces)
        file.seek(start)
        return file.read()
    seen, kept = tee(pieces)
    inspect(seen)
    return b"".join(kept)


def one_stream(*names: str | None) -> None:
    if names.count(STREAM) > 1:
        raise fault(None, "only one file can come from standard input (-)")


def form_of(name: str, endings: Mapping[str, Form], advice: str = "") -> Form:
    """The format that a file's name asks for."""
    if form := endings.get(Path(name).suffix.lower()):
        return form
    raise fault(name, f"the name should end in one of {', '.join(endings)}{advice}")


def check_writable(name: str, inputs: Iterable[str | None] = ()) -> None:
    """Find a bad output path before the work, not after it."""
    if name == STREAM:
        return
    path = Path(name)
    try:
        if path.is_dir() or name.endswith(("/", os.sep)):
            raise fault(name, "this is a folder; name a file in it")
        if path.exists():
            if any(read and Path(read).exists() and path.samefile(read) for read in inputs):
                raise fault(name, "this is an input file, and writing to it would lose it")
            if not os.access(path, os.W_OK):
                raise fault(name, "cannot be written: permission denied")
        if not _is_device(path):
            probe = _beside(path)
            probe.touch(exist_ok=False)
            probe.unlink()
    except FileNotFoundError:
        raise fault(name, f"cannot be written: there is no folder {path.parent}") from None
    except OSError as error:
        raise fault(name, f"cannot be written: {_cause(error)}") from None


def write_file(name: str, data: bytes) -> None:
    """Write the whole file, or leave what was there."""
    if name == STREAM:
        emit(data)
        return
    path = Path(name)
    try:
        if _is_device(path):
            path.write_bytes(data)
        else:
            _replace(path, data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise TruthlotError(f"{name}: cannot be written: {_cause(error)}") from None


def _replace(path: Path, data: bytes) -> None:
    draft = _beside(path)
    try:
        with draft.open("xb") as file:
            if path.exists():
                shutil.copymode(path, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path.resolve())
    finally:
        draft.unlink(missing_ok=True)


def _is_device(path: Path) -> bool:
    """A pipe or /dev/null is written to, never replaced."""
    return path.exists() and not path.is_file()


def _beside(path: Path) -> Path:
    return path.resolve().with_name(f".truthlot-{secrets.token_hex(6)}")


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
