"""The examples of each release: those in its README, its manual, its public docstrings and its notebooks."""

import doctest
import json
import re
from collections.abc import Iterator

from ..answers import answers
from ..case import Case
from ..trees import Tree

_SECONDS = 300
#: A docstring uses the names of its own module. A reader takes those that are public from the package.
_PUBLIC_NAMES = """
for module in (so.reference, so.models, so, {home}):
    globals().update((name, getattr(module, name)) for name in dir(module) if name[0] != "_")
"""


def cases(releases: list[Tree]) -> Iterator[Case]:
    for release in releases:
        for name, steps in _examples(release):
            if steps:
                job = {"steps": steps, "folder": str(release.folder), "seconds": _SECONDS}
                yield Case("example", name, job, release=release.name)


def _examples(release: Tree) -> Iterator[tuple[str, list[str]]]:
    for path in sorted(release.folder.glob("notebooks/*.ipynb")):
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        yield f"notebooks/{path.name}", ["import os; os.chdir('notebooks')", *code]
    for path in [release.folder / "README.md", *sorted(release.folder.glob("docs/**/*.md"))]:
        yield str(path.relative_to(release.folder)), steps_of(path.read_text(encoding="utf-8"))
    for name, text in answers(release, [{"code": "docstrings()"}])[0]["plain"].items():
        home = "so.reference" if name.startswith("reference") else "so"
        yield f"help({name})", [_PUBLIC_NAMES.format(home=home), *steps_of(text)]


def steps_of(text: str) -> list[str]:
    """The lines after `>>>` and `$ symodm`, as Python."""
    python = [example.source for example in doctest.DocTestParser().get_examples(text)]
    return python + [f"command({line!r})" for line in re.findall(r"^ *\$ symodm (.*)", text, re.MULTILINE)]
