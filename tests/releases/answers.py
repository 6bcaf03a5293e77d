"""Gets a tree's answers from processes of its own, or from the cache."""

import contextlib
import hashlib
import json
import os
import signal
import subprocess
import sys
import threading
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata, util
from pathlib import Path

from .trees import CACHE, CannotCompare, Tree

WORKER = Path(__file__).with_name("worker.py")
#: How many processes answer at once.
PROCESSES = int(os.environ.get("PROCESSES", 2))
#: The time for a job that does not state its own.
SECONDS = 60
_LIBRARIES = ("sympy", "mpmath", "gmpy2", "numpy", "pandas", "matplotlib")


def answers(tree: Tree, jobs: list[dict]) -> list[dict]:
    """One answer for each job. Those of a commit are kept, unless they never came."""
    keys = [_digest(job) for job in jobs]
    store = CACHE / f"{tree.commit}-{_surroundings()}.json"
    known = json.loads(store.read_text()) if tree.commit and store.exists() else {}
    waiting = deque({key: job for key, job in zip(keys, jobs) if key not in known}.items())
    if waiting:
        with ThreadPoolExecutor(PROCESSES) as pool:
            try:
                for thread in [pool.submit(_work, tree, waiting, known) for _ in range(PROCESSES)]:
                    thread.result()
            finally:
                waiting.clear()
        if tree.commit:
            draft = store.with_suffix(f".{os.getpid()}")
            draft.write_text(json.dumps({key: answer for key, answer in known.items() if "lost" not in answer}))
            draft.replace(store)
    return [known[key] for key in keys]


def _digest(thing: object) -> str:
    return hashlib.sha256(json.dumps(thing, sort_keys=True).encode()).hexdigest()[:20]


def _surroundings() -> str:
    """All that an answer depends on, besides the commit and the job."""
    versions = [metadata.version(name) for name in _LIBRARIES]
    return _digest([WORKER.read_text(encoding="utf-8"), sys.version, versions, bool(util.find_spec("flint"))])


def _work(tree: Tree, waiting: deque, known: dict) -> None:
    """Takes jobs until none is left. A process that hangs or dies is replaced."""
    environment = os.environ | {"MPLBACKEND": "Agg", "OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    while waiting:
        line = [sys.executable, WORKER, tree.folder]
        with subprocess.Popen(line, env=environment, start_new_session=True, **pipes) as process:
            if "lost" in _ask(process, tree, {"code": "None"}, SECONDS):
                raise CannotCompare(f"the package of {tree.name} cannot be imported")
            while True:
                try:
                    key, job = waiting.popleft()
                except IndexError:
                    return
                known[key] = _ask(process, tree, job, job.get("seconds", SECONDS))
                if "lost" in known[key]:
                    break


def _ask(process: subprocess.Popen, tree: Tree, job: dict, seconds: float) -> dict:
    timer = threading.Timer(seconds, _kill, [process])
    timer.start()
    try:
        print(json.dumps(job), file=process.stdin, flush=True)
        line = process.stdout.readline()
    finally:
        timer.cancel()
    if not line:
        return {"raised": f"it crashed, or took more than {seconds} s", "lost": True}
    reply = json.loads(line)
    if reply["strays"]:
        raise CannotCompare(f"the process for {tree.name} imported {reply['strays'][0]}")
    return reply["answer"]


def _kill(process: subprocess.Popen) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)  # with the processes that an example has started
