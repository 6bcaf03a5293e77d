"""The folders from which the releases and the working tree are run, and their answers to jobs."""

import hashlib
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib import metadata
from pathlib import Path

RELEASES = {"0.1.0": "03a7b59", "0.2.0": "67a91ef", "0.3.0": "c282ed8"}
WORKING_TREE = Path(__file__).resolve().parents[2]

_CACHE = WORKING_TREE / ".releases"
_WORKER = Path(__file__).with_name("worker.py")
_PROCESSES = int(os.environ.get("PROCESSES", 2))
_MOST_SECONDS = 1800


def folder_of(release: str) -> Path:
    """The files of a release, which are taken from git on first use."""
    folder = _CACHE / RELEASES[release]
    if not folder.exists():
        archive = subprocess.check_output(["git", "-C", WORKING_TREE, "archive", RELEASES[release]])
        _CACHE.mkdir(exist_ok=True)
        scratch = tempfile.mkdtemp(dir=_CACHE)  # so that half a tree is never taken for a whole one
        subprocess.run(["tar", "-x", "-C", scratch], input=archive, check=True)
        os.rename(scratch, folder)
    return folder


def answers_of_release(release: str, jobs: list[dict]) -> list[dict]:
    """A release's answer to each job. They are kept until the jobs, the worker or a library changes."""
    libraries = [metadata.version(name) for name in ("sympy", "mpmath", "gmpy2", "numpy", "matplotlib")]
    question = json.dumps([RELEASES[release], jobs, _WORKER.read_text(encoding="utf-8"), sys.version, libraries])
    kept = _CACHE / f"{hashlib.sha256(question.encode()).hexdigest()[:20]}.json"
    if not kept.exists():
        kept.write_text(json.dumps(answers(folder_of(release), jobs)))
    return json.loads(kept.read_text())


def answers(folder: Path, jobs: list[dict]) -> list[dict]:
    """The answer to each job, from the package in this folder. A job that is there twice runs once."""
    lines = [json.dumps(job) for job in jobs]
    distinct = list(dict.fromkeys(lines))
    shares = [distinct[start::_PROCESSES] for start in range(_PROCESSES)]
    found = {}
    with ThreadPoolExecutor(_PROCESSES) as pool:
        for share, replies in zip(shares, pool.map(partial(_from_a_worker, folder), shares)):
            found.update(zip(share, replies, strict=True))
    return [found[line] for line in lines]


def _from_a_worker(folder: Path, lines: list[str]) -> list[dict]:
    environment = os.environ | {"MPLBACKEND": "Agg", "OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"}
    command = [sys.executable, _WORKER, folder]
    output = subprocess.check_output(command, input="\n".join(lines), text=True, env=environment, timeout=_MOST_SECONDS)
    return [json.loads(line) for line in output.splitlines()]
