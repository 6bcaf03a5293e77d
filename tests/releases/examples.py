"""The examples of a release: those in its README, its manual, its public docstrings and its notebooks."""

import doctest
import json
import re
from collections.abc import Iterator

from .case import Case
from .trees import answers_of_release, folder_of

#: A docstring uses the names of its own module. A reader takes those that are public from the package.
_PUBLIC_NAMES = """
for module in (so.reference, so.models, so, {home}):
    globals().update((name, getattr(module, name)) for name in dir(module) if name[0] != "_")
"""


def cases(release: str) -> list[Case]:
    folder = str(folder_of(release))
    return [Case(name, {"steps": steps, "folder": folder}) for name, steps in _examples(release) if steps]


def broken(case: Case, old: dict, new: dict) -> str | None:
    """The first step that ran and now raises. Later ones often only follow from it."""
    for step, before, after in zip(case.job["steps"], old["steps"], new["steps"]):
        if after and not before:
            return f"ran `{' '.join(step.split())[:100]}`, which now raises {after}"
    return None


def _examples(release: str) -> Iterator[tuple[str, list[str]]]:
    folder = folder_of(release)
    for path in sorted(folder.glob("notebooks/*.ipynb")):
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        yield f"notebooks/{path.name}", ["import os; os.chdir('notebooks')", *code]
    for path in [folder / "README.md", *sorted(folder.glob("docs/**/*.md"))]:
        yield str(path.relative_to(folder)), _steps_of(path.read_text(encoding="utf-8"))
    [docstrings] = answers_of_release(release, [{"code": "docstrings()"}])
    for name, text in docstrings["plain"].items():
        home = "so.reference" if name.startswith("reference") else "so"
        yield f"help({name})", [_PUBLIC_NAMES.format(home=home), *_steps_of(text)]


def _steps_of(text: str) -> list[str]:
    """The lines after `>>>` and `$ symodm`, as Python."""
    python = [example.source for example in doctest.DocTestParser().get_examples(text)]
    return python + [f"command({line!r})" for line in re.findall(r"^ *\$ symodm (.*)", text, re.MULTILINE)]
