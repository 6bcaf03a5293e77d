"""Answers jobs with the package in the folder that is its argument: one line of JSON in, and one out.

It runs against every release, so it uses public names alone and imports nothing from beside it.
An answer has one key: "series", "sum", "steps", "plain" or "raised".
"""

import ast
import contextlib
import importlib
import io
import json
import os
import runpy
import shlex
import shutil
import sys
import tempfile
import warnings
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

#: What the code of a job may use.
PRELUDE = """
import array, collections, io, itertools, json, math, pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
import gmpy2, mpmath, numpy, pandas, sympy
import symodm as so
x, N = sympy.symbols("x N")
"""
ASYMPTOTICS = ("alpha", "beta", "action", "growth", "forms", "values")


def command(line, given=""):
    """What `symodm LINE` prints, with `given` as its standard input."""
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True) for _ in range(2))
    streams = {"stdin": io.TextIOWrapper(io.BytesIO(given.encode())), "stdout": out, "stderr": err}
    with mock.patch.multiple(sys, argv=["symodm", *shlex.split(line)], **streams):
        try:
            runpy.run_module("symodm", run_name="__main__")
        except SystemExit as stop:
            if stop.code:
                raise RuntimeError(f"exit status {stop.code}: {err.buffer.getvalue().decode()}") from None
    return out.buffer.getvalue().decode()


def printed_sum(line, given=""):
    """The first sum that `symodm LINE --json` prints, with the attributes of a Result."""
    import mpmath

    first = json.loads(command(f"{line} --json", given))[0]
    with mpmath.workdps(200):
        value, error = mpmath.mpc(first["re"], first["im"]), mpmath.mpf(first["error"])
    return SimpleNamespace(value=value, error=error, converged=first["converged"])


def saved(s):
    """The text of the file that `s.save` writes."""
    s.save("saved.json")
    return Path("saved.json").read_text(encoding="utf-8")


def docstrings():
    """The docstring of each public name, and of each public member of a class or a module."""
    import symodm as so

    found = {name: getattr(so, name) for name in dir(so) if not name.startswith("_")}
    for name, owner in list(found.items()):
        if isinstance(owner, (type, type(so))):
            found |= {f"{name}.{member}": getattr(owner, member) for member in dir(owner) if member[0] != "_"}
    ours = {name: thing for name, thing in found.items() if _home(thing).startswith("symodm")}
    return {name: thing.__doc__ for name, thing in ours.items() if ">>>" in (thing.__doc__ or "")}


def _home(thing):
    thing = getattr(thing, "fget", thing)
    return getattr(thing, "__module__", None) or getattr(thing, "__name__", "")


def described(outcome):
    import mpmath

    if hasattr(outcome, "uncertainties"):
        lists = {name: list(map(str, getattr(outcome, name))) for name in ("coefficients", "uncertainties")}
        known = {name: _text(getattr(outcome, name)) for name in ASYMPTOTICS if hasattr(outcome, name)}
        return {"series": lists | known}
    if hasattr(outcome, "converged"):
        with mpmath.workdps(200):
            value = mpmath.mpc(outcome.value)
            numbers = {"re": value.real, "im": value.imag, "error": mpmath.mpf(outcome.error)}
            texts = {name: mpmath.nstr(number, 120) for name, number in numbers.items()}
        return {"sum": texts | {"converged": bool(outcome.converged)}}
    return {"plain": json.loads(json.dumps(outcome, default=str))}


def _text(known):
    """Without the names of classes, which are not public."""
    if isinstance(known, (tuple, list)):
        return f"({', '.join(map(_text, known))})"
    return str(known)


def _raised(error):
    return f"{type(error).__name__}: {' '.join(str(error).split())}"


def _steps(sources, names):
    """For each step of an example, what it raised or None."""
    outcomes = []
    for source in sources:
        try:
            for statement in ast.parse(source).body:  # as at the prompt, which also shows each value
                exec(compile(ast.Interactive([statement]), "example", "single"), names)
            outcomes.append(None)
        except Exception as error:
            outcomes.append(_raised(error))
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
    return {"steps": outcomes}


def answer(job):
    """Runs `code` or `steps` in the current folder, which first gets the job's `files` and a copy of its `folder`."""
    import mpmath

    names = {"__name__": "example", **{f.__name__: f for f in (command, printed_sum, saved, docstrings)}}
    exec(PRELUDE, names)
    if "folder" in job:
        shutil.copytree(job["folder"], ".", ignore=shutil.ignore_patterns("symodm"), dirs_exist_ok=True)
    for name, content in job.get("files", {}).items():
        Path(name).write_bytes(content.encode("latin-1"))
    with warnings.catch_warnings(), mpmath.workdps(15):
        warnings.simplefilter("ignore")
        if "steps" in job:
            return _steps(job["steps"], names)
        try:
            return described(eval(job["code"], names))
        except Exception as error:
            return {"raised": _raised(error)}


def serve(folder):
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # what an example prints is no reply
    jobs, sys.stdin = sys.stdin, io.StringIO()
    sys.path[0] = folder
    importlib.import_module("symodm")
    for line in jobs:
        with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stderr(io.StringIO()):
            os.chdir(scratch)
            reply = answer(json.loads(line))
            os.chdir(folder)
        # An editable install could supply a module that the tree lacks, so every module is checked.
        homes = [getattr(module, "__file__", None) for name, module in sys.modules.items() if name[:6] == "symodm"]
        strays = [home for home in homes if home and not Path(home).is_relative_to(Path(folder, "symodm"))]
        print(json.dumps({"answer": reply, "strays": strays}), file=replies, flush=True)


if __name__ == "__main__":
    serve(sys.argv[1])
