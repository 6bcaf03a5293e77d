"""Answers jobs with the package in the folder that is its argument: one line of JSON in, and one out.

It runs against every release, so it uses public names alone and imports nothing from beside it.
A job has either `code`, an expression, or `steps`, the statements of an example.
"""

import ast
import contextlib
import io
import json
import os
import pickle
import runpy
import shlex
import shutil
import sys
import tempfile
import warnings
from pathlib import Path
from unittest import mock

import mpmath
import sympy

_OF_A_SERIES = ("coefficients", "uncertainties", "alpha", "beta", "action", "growth", "forms", "values")


def command(line):
    """Runs `symodm LINE`, and raises if it fails."""
    with mock.patch.object(sys, "argv", ["symodm", *shlex.split(line)]):
        try:
            runpy.run_module("symodm", run_name="__main__")
        except SystemExit as stop:
            if stop.code:
                raise RuntimeError(f"exit status {stop.code}") from None


def docstrings():
    """The docstrings with examples: those of each public name, and of each public member of a class or a module."""
    found = {name: getattr(so, name) for name in dir(so) if name[0] != "_"}
    for name, owner in list(found.items()):
        if isinstance(owner, (type, type(so))):
            found |= {f"{name}.{member}": getattr(owner, member) for member in dir(owner) if member[0] != "_"}
    ours = {name: thing for name, thing in found.items() if _home(thing).startswith("symodm")}
    return {name: thing.__doc__ for name, thing in ours.items() if ">>>" in (thing.__doc__ or "")}


def _home(thing):
    thing = getattr(thing, "fget", thing)
    return getattr(thing, "__module__", None) or getattr(thing, "__name__", "")


def described(outcome):
    """What a user reads of a Series or a Result, as text. Anything else comes under the key "plain"."""
    if isinstance(outcome, so.Series):
        return {name: _text(getattr(outcome, name)) for name in _OF_A_SERIES if hasattr(outcome, name)}
    if isinstance(outcome, so.Result):
        numbers = {"re": outcome.value.real, "im": outcome.value.imag, "error": outcome.error}
        return {name: mpmath.nstr(x, 120) for name, x in numbers.items()} | {"converged": bool(outcome.converged)}
    return {"plain": outcome}


def _text(known):
    """A Series and a tuple are written by their content, since their print may change."""
    if isinstance(known, so.Series):
        return _text((known.coefficients, known.alpha, known.beta))
    return f"({', '.join(map(_text, known))})" if isinstance(known, tuple) else str(known)


def _raised_by(step, names):
    """The error that a step of an example raises, or None."""
    try:
        for statement in ast.parse(step).body:  # as at the prompt, which also shows each value
            exec(compile(ast.Interactive([statement]), "example", "single"), names)
    except Exception as error:
        return repr(error)
    return None


def answer(job):
    """Runs a job in the current folder, which first gets a copy of the job's `folder`, and its `file` as "stored"."""
    names = {"__name__": "example", "so": so, "sympy": sympy, "mpmath": mpmath, "pickle": pickle, "Path": Path}
    names |= {"command": command, "docstrings": docstrings}
    if "folder" in job:
        shutil.copytree(job["folder"], ".", ignore=shutil.ignore_patterns("symodm"), dirs_exist_ok=True)
    if "file" in job:
        Path("stored").write_bytes(bytes.fromhex(job["file"]))
    if "steps" in job:
        return {"steps": [_raised_by(step, names) for step in job["steps"]]}
    try:
        return described(eval(job["code"], names))
    except Exception as error:
        return {"raised": repr(error)}


if __name__ == "__main__":
    sys.path[0] = tree = sys.argv[1]
    import symodm as so

    replies = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # what an example prints is no reply
    warnings.simplefilter("ignore")
    for line in sys.stdin.readlines():
        with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stderr(io.StringIO()), mpmath.workdps(15):
            os.chdir(scratch)
            print(json.dumps(answer(json.loads(line))), file=replies, flush=True)
            os.chdir(tree)
    # An editable install could have supplied a module that the tree lacks.
    for name, module in list(sys.modules.items()):
        if name.startswith("symodm") and (home := getattr(module, "__file__", None)):
            assert Path(home).is_relative_to(Path(tree, "symodm")), f"{home} is not in {tree}"
