"""The tables of all cases, computed on every core. Nearly all the time of the calibration goes here."""

import pickle
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import replace
from itertools import product
from pathlib import Path

import cases
import corpus
import expansions
from corpus.draw import random_subject

from symodm._runtime.progress import progress

#: The number of random subjects of each kind, and their seed.
COUNT, SEED = 20, 1


def subjects(pool: Executor, further: Path | None) -> list[corpus.Subject]:
    fixed = [pool.submit(part) for part in (corpus.models, corpus.physics)]
    drawn = pool.map(random_subject, *zip(*product(corpus.KINDS, [SEED], range(COUNT))))
    strong = pool.map(expansions.subject, *zip(*expansions.MODELS))
    others = [replace(subject, part="further") for subject in corpus.from_file(further)] if further else []
    return [*(subject for part in fixed for subject in part.result()), *strong, *drawn, *others]


def all_cases(further: Path | None, kept: Path | None) -> list[cases.Case]:
    """They are read from the file `kept` if it exists, and otherwise written to it."""
    if kept and kept.exists():
        return pickle.loads(kept.read_bytes())
    with ProcessPoolExecutor() as pool:
        jobs = [job for subject in subjects(pool, further) for job in cases.jobs(subject)]
        found = [
            case for batch in progress(pool.map(cases.run, jobs, chunksize=4), "series", len(jobs)) for case in batch
        ]
    if kept:
        kept.write_bytes(pickle.dumps(found))
    return found
