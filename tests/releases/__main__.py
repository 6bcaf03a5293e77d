"""Holds the working tree to each release. The exit status is 1 on a difference that is not intended."""

import argparse
from collections.abc import Iterator
from fnmatch import fnmatchcase
from types import ModuleType

from . import examples, stored, sums
from .intended import INTENDED
from .trees import RELEASES, WORKING_TREE, answers, answers_of_release

#: Each has `cases(release)`, and `broken(case, old, new)`, which compares two answers.
KINDS = {"examples": examples, "sums": sums, "stored": stored}


def differences(kind: ModuleType) -> Iterator[tuple[str, str]]:
    """The name of each case that the working tree breaks, and how. What a release refused is no promise."""
    promises = []
    for release in RELEASES:
        cases = kind.cases(release)
        found = zip(cases, answers_of_release(release, [case.job for case in cases]))
        kept = [(release, case, old) for case, old in found if "raised" not in old]
        print(f"  {release} answers {len(kept)} of {len(cases)} cases", flush=True)
        promises += kept
    today = answers(WORKING_TREE, [case.job for _, case, _ in promises])
    for (release, case, old), new in zip(promises, today):
        if how := f"now raises {new['raised']}" if "raised" in new else kind.broken(case, old, new):
            yield f"{release}: {case.name}", how


def faults(found: list[tuple[str, str]], patterns: list[str]) -> list[str]:
    """A line for each difference that no pattern excuses, and for each pattern that excuses none."""
    lines = [f"{name}: {how}" for name, how in found if not any(fnmatchcase(name, pattern) for pattern in patterns)]
    stale = [pattern for pattern in patterns if not any(fnmatchcase(name, pattern) for name, _ in found)]
    return lines + [f"{pattern}: no longer differs, so take it out of intended.py" for pattern in stale]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tests.releases", description=__doc__)
    parser.add_argument("--kind", action="append", choices=KINDS, help="only these cases; may repeat")
    count = 0
    for name in parser.parse_args().kind or KINDS:
        print(name, flush=True)
        patterns = [pattern for group in INTENDED[name].values() for pattern in group]
        for line in faults(list(differences(KINDS[name])), patterns):
            print(f"  FAILED {line}")
            count += 1
    print(f"Failed: {count}." if count else "Passed.")
    return int(count > 0)


if __name__ == "__main__":
    raise SystemExit(main())
