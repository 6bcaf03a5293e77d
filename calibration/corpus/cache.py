"""Slow results, kept on disk: in calibration/.cache, or in the folder that SYMODM_CORPUS_CACHE names."""

import hashlib
import inspect
import os
import pickle
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from types import ModuleType


@cache
def _source(code: Callable | ModuleType) -> str:
    return inspect.getsource(code)


def stored(*needs: Callable | ModuleType) -> Callable:
    """Keeps a function's results, until its source or that of the functions and modules in `needs` changes."""

    def decorate(function: Callable) -> Callable:
        @wraps(function)
        def lookup(*arguments):
            key = repr(([_source(code) for code in (function, *needs)], arguments))
            folder = Path(os.environ.get("SYMODM_CORPUS_CACHE") or Path(__file__).parent.parent / ".cache")
            path = folder / f"{function.__name__.strip('_')}-{hashlib.sha256(key.encode()).hexdigest()[:24]}"
            if not path.exists():
                folder.mkdir(parents=True, exist_ok=True)
                draft = path.with_suffix(f".{os.getpid()}")
                draft.write_bytes(pickle.dumps(function(*arguments)))
                draft.replace(path)
            return pickle.loads(path.read_bytes())

        return lookup

    return decorate
