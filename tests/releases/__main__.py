"""Compares a candidate with each release. The exit status is 1 on a break, and 2 if no comparison was possible."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from . import trees
from .answers import answers
from .case import Case
from .cases import files, manual, objects, sums
from .listed import LIST, entries
from .report import Difference, report
from .rules import broken
from .trees import RELEASES, CannotCompare, Tree

KINDS = ("example", "sum", "object", "file")


def options(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m tests.releases", description=__doc__)
    add = parser.add_argument
    add("--candidate", metavar="COMMIT", help="in place of the working tree")
    add("--release", action="append", choices=RELEASES, help="only this release; may repeat")
    add("--kind", action="append", choices=KINDS, help="only these cases; may repeat")
    add("--folder", action="append", type=Path, default=[], help="more files, with its subfolders; may repeat")
    add("--unlisted", action="store_true", help=f"ignore {LIST.name}, and so show every difference")
    return parser.parse_args(arguments)


def gathered(kinds: list[str], folders: list[Path]) -> list[Case]:
    """The slowest come first, so that the processes end together."""
    releases = [trees.release(version) for version in RELEASES]
    makers = {
        "example": lambda: manual.cases(releases),
        "sum": sums.cases,
        "object": objects.cases,
        "file": lambda: files.cases(releases, folders),
    }
    cases = [case for kind in KINDS if kind in kinds for case in makers[kind]()]
    if twice := [key for key, count in Counter((case.release, case.name) for case in cases).items() if count > 1]:
        raise CannotCompare(f"two cases are named {twice[0][1]}")
    return cases


def differences(releases: list[Tree], candidate: Tree, cases: list[Case]) -> list[Difference]:
    promises = []
    for release in releases:
        own = [case for case in cases if case.release in (None, release.name)]
        answered = []
        for case, old in zip(own, answers(release, [case.job for case in own])):
            if "lost" in old:
                raise CannotCompare(f"{release.name} gave no answer to {case.name}: {old['raised']}")
            answered += [] if "raised" in old else [(release.name, case, old)]
        counts = Counter(case.kind for _, case, _ in answered)
        parts = [f"{counts[kind]} of {total} {kind}s" for kind, total in Counter(case.kind for case in own).items()]
        print(f"{release.name} answers {', '.join(parts)}.", flush=True)
        promises += answered
    new = answers(candidate, [case.job for _, case, _ in promises])
    return [
        Difference(release, case.kind, case.name, text)
        for (release, case, old), now in zip(promises, new)
        if (text := broken(case, old, now))
    ]


def main(arguments: list[str] | None = None) -> int:
    given = options(arguments)
    try:
        listed = {} if given.unlisted else entries(LIST.read_text(encoding="utf-8"))
        candidate = trees.from_git(given.candidate, given.candidate) if given.candidate else trees.WORKING_TREE
        releases = [trees.release(version) for version in given.release or RELEASES]
        found = differences(releases, candidate, gathered(given.kind or KINDS, given.folder))
    except CannotCompare as error:
        print(f"cannot compare: {error}", file=sys.stderr)
        return 2
    lines, failed = report(found, listed, complete=not (given.candidate or given.release or given.kind))
    print(*lines, sep="\n")
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())
