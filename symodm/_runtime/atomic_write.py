"""Writing a file so that a failure leaves the old one whole."""

import os
import shutil
import uuid
from pathlib import Path

from .errors import SymodmError, brief


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    """Write beside the target, then rename over it."""
    if not isinstance(path, (str, os.PathLike)):
        raise SymodmError(f"{brief(path)} is no path: give a file name")
    target = Path(os.path.realpath(os.path.expanduser(path)))
    scratch = target.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        try:
            with open(scratch, "x", encoding="utf-8", newline="\n") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            if target.is_file():
                shutil.copymode(target, scratch)
            os.replace(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise SymodmError(f"cannot write {os.fspath(path)} ({error.strerror}): choose another place") from None
