"""Files: the samples in each release's tests, what FORM prints, what each release writes, and whole folders."""

import ast
import contextlib
import hashlib
import json
import runpy
from collections.abc import Iterator
from pathlib import Path

from ..answers import answers
from ..case import Case, Content
from ..trees import CannotCompare, Tree
from . import form
from .functions import FUNCTIONS, coefficients, true_value

#: What each release is asked to save, to export and to pickle.
_WRITTEN = {
    "cubic": "so.models.cubic(12)",
    "long": "so.models.quartic(60)",
    "level N": "so.models.quartic(3, N)",
    "uncertain": "so.Series([1, '-0.3333(2)', 0.0741, '1.234567e-12', 0], alpha='3/2', beta='-1/3', growth=2)",
    "complex": "so.Series([0, 1 + 2j, -sympy.I / 3], action='-1/2')",
    "constants": "so.Series([sympy.pi**2 / 6, sympy.zeta(3) - sympy.log(2), sympy.sqrt(2), sympy.EulerGamma])",
    "parameter": "so.Series([1, (N + 2) / (N + 8), sympy.Symbol('m', positive=True) ** 2])",
    "one term": "so.Series([5])",
    "known value": "so.Series([1, -1, 2], action=[1, -2]).with_value(2, '0.50(1)')",
    "shifted": "1 + so.models.quartic(4)",
}
_TABLE = "Größe\n1\n-0.3333(2)\n0.0741 +/- 0.0003\n-0.0443 ± 0.0005"


def cases(releases: list[Tree], folders: list[Path]) -> Iterator[Case]:
    yield from _samples([release.folder for release in releases])
    for name, text, terms in form.outputs():
        yield _file(name, text.encode(), Content(list(map(str, terms))))
    for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"):
        for end in ("\n", "\r\n", "\r"):
            yield _file(f"{encoding} with {end!r}", _TABLE.replace("\n", end).encode(encoding))
    for release in releases:
        yield from _written(release)
        yield from _pickled(release)
    yield from _folder(releases[-1].folder / "notebooks/data", "notebooks/data")
    for folder in folders:
        if not folder.is_dir():
            raise CannotCompare(f"{folder} is no folder")
        yield from _folder(folder, str(folder))


def _file(name: str, data: bytes, truth: Content | None = None, options: dict | None = None, suffix=".txt") -> Case:
    code = f"so.read_series('series{suffix}', **{options or {}})"
    return Case("file", name, {"code": code, "files": {f"series{suffix}": data.decode("latin-1")}}, truth)


def _samples(roots: list[Path]) -> Iterator[Case]:
    """Each text once, with the content that the oldest release states for it."""
    found: dict[str, Case] = {}
    for root in roots:
        for text, options, content in [*_listed_samples(root), *_samples_in_tests(root)]:
            name = _sample_name(text, options)
            truth = Content(content.split(", ")) if content else None
            if name not in found or found[name].truth is None:
                found[name] = _file(name, text.encode(), truth, options)
    yield from found.values()


def _sample_name(text: str, options: dict) -> str:
    name = " ".join([json.dumps(text, ensure_ascii=False), *(f"{key}={value}" for key, value in options.items())])
    return name if len(name) <= 60 else f"{name[:52]}… {hashlib.sha256(name.encode()).hexdigest()[:6]}"


def _listed_samples(root: Path) -> Iterator[tuple[str, dict, str | None]]:
    """A refused sample has no known content: one of its two readings may be what a release gave."""
    for path in sorted(root.glob("tests/**/samples.py")):
        samples = runpy.run_path(str(path))
        yield from ((text, dict(*options), content) for text, content, *options in samples["READ"])
        yield from ((text, {}, content) for text, content, *_ in samples["DOUBTED"])
        yield from ((text, {}, None) for text, *_ in samples["REFUSED"])


def _samples_in_tests(root: Path) -> Iterator[tuple[str, dict, None]]:
    """The list of ways to write the quartic, and each `read("…")`, from a release's tests. They are not run."""
    for path in sorted(root.glob("tests/**/test_reading.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            with contextlib.suppress(ValueError):  # what is no literal
                match node:
                    case ast.Assign([ast.Name("WAYS_TO_WRITE_THE_QUARTIC")], texts):
                        yield from ((text, {}, None) for text in ast.literal_eval(texts))
                    case ast.Call(ast.Name("read"), [ast.Constant(str(text))], keywords):
                        yield text, {keyword.arg: ast.literal_eval(keyword.value) for keyword in keywords}, None


def _written(release: Tree) -> Iterator[Case]:
    ways = {"save": "saved({})", **{name: f"so.export({{}}, {name!r})" for name in ("csv", "latex", "mathematica")}}
    for name, code in _WRITTEN.items():
        series, *texts = answers(release, [{"code": way.format(code)} for way in ("{}", *ways.values())])
        for way, text in zip(ways, texts):
            if "plain" in text:
                truth = Content(series["series"]["coefficients"])
                yield _file(f"{name}, written by {release.name} with {way}", text["plain"].encode(), truth)


def _pickled(release: Tree) -> Iterator[Case]:
    """A pickle names private modules, so it is the first thing that a move of them breaks."""
    euler = FUNCTIONS["euler"]
    things = {name: (code, None) for name, code in _WRITTEN.items()}
    for method in ("auto", "odm", "odm-pade", "pade", "borel", "levin"):
        things[f"sum by {method}"] = (
            f"so.resum({coefficients(euler, 12)}, '1/10', {method!r})",
            true_value(euler, "1/10"),
        )
    jobs = [{"code": f"pickle.dumps({code}).decode('latin-1')"} for code, _ in things.values()]
    for (name, (_, truth)), data in zip(things.items(), answers(release, jobs)):
        if "plain" in data:
            job = {"code": "pickle.loads(Path('kept').read_bytes())", "files": {"kept": data["plain"]}}
            yield Case("file", f"{name}, pickled", job, truth, release.name)


def _folder(folder: Path, name: str) -> Iterator[Case]:
    """Every file, with the options and the content that an expected.json beside it states."""
    for path in sorted(folder.rglob("*")):
        if path.is_file() and path.name != "expected.json":
            index = path.with_name("expected.json")
            stated = json.loads(index.read_text(encoding="utf-8")).get(path.name, {}) if index.exists() else {}
            truth = Content(None) if "error" in stated else None
            if "coefficients" in stated:
                truth = Content(stated["coefficients"], stated.get("uncertainties"))
            label = f"{name}/{path.relative_to(folder)}"
            yield _file(label, path.read_bytes(), truth, stated.get("options"), path.suffix)
