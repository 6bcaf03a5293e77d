"""The differences that do not fail the run, from listed.toml."""

import sys
from pathlib import Path
from typing import NamedTuple

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib  # pytest brings it

from .trees import CannotCompare

LIST = Path(__file__).with_name("listed.toml")


class Entry(NamedTuple):
    """`heading` is "intended" or "known"."""

    heading: str
    reason: str


def entries(text: str) -> dict[tuple[str, str], Entry]:
    """The entry for each release and name of a case."""
    found = {}
    for heading, groups in tomllib.loads(text).items():
        for group in groups:
            filled = {key for key, value in group.items() if value}
            if heading not in ("intended", "known") or filled != {"reason", "releases", "cases"}:
                raise CannotCompare(f"{LIST.name} takes [[intended]] and [[known]], with reason, releases and cases")
            entry = Entry(heading, " ".join(group["reason"].split()))
            found |= {(release, name): entry for release in group["releases"] for name in group["cases"]}
    return found
