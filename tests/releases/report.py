"""What is printed, and whether the run has failed."""

from collections import Counter, defaultdict
from typing import NamedTuple

from .listed import LIST, Entry


class Difference(NamedTuple):
    """`text` says what the release gave for the case, and what the candidate gives."""

    release: str
    kind: str
    name: str
    text: str


def report(found: list[Difference], entries: dict[tuple[str, str], Entry], complete: bool) -> tuple[list[str], bool]:
    """`entries` go by release and name of a case. Only a `complete` run can tell that one is stale."""
    unused, listed, breaks = dict(entries), Counter(), defaultdict(list)
    for release, kind, name, text in found:
        if entry := unused.pop((release, name), None):
            listed[entry] += 1
        else:
            breaks[release, kind].append(f"  {name}: {text}")
    lines = [f"{entry.heading.capitalize()} ({count}): {entry.reason}" for entry, count in listed.items()]
    for (release, kind), texts in breaks.items():
        lines += ["", f"Breaks of {release} in {kind}s ({len(texts)}):", *texts]
    stale = [f"  {name}: no break of {release}" for release, name in unused] if complete else []
    if stale:
        lines += ["", f"Stale, so take them out of {LIST.name} ({len(stale)}):", *stale]
    total = sum(map(len, breaks.values()))
    failed = bool(total or stale)
    verdict = f"Failed. Breaks: {total}. Stale entries: {len(stale)}." if failed else "Passed."
    return [*lines, "", verdict], failed
