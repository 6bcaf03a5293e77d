"""The names of `import symodm`: each is documented, seen by editors, and loaded only when it is used."""

import inspect
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import symodm as so


def test_every_public_name_is_in_the_manual():
    manual = (Path(__file__).parent.parent / "docs" / "api.md").read_text(encoding="utf-8")
    modules = {"models": so.models, "reference": so.reference, "plot": so.plot}
    names = {*so.__all__, *(f"{prefix}.{name}" for prefix, module in modules.items() for name in module.__all__)}
    listed = {*re.findall(r"^   ([\w.]+)$", manual, re.M), *re.findall(r"`so\.(\w+)`", manual)}
    assert listed == names - modules.keys()


def test_no_two_files_or_classes_share_a_name():
    files = list(Path(so.__file__).parent.rglob("[a-z]*.py"))
    classes = [name for path in files for name in re.findall(r"^class ([A-Z]\w*)", path.read_text("utf-8"), re.M)]
    assert [name for name, count in Counter([*(path.name for path in files), *classes]).items() if count > 1] == []


def loaded_by(code):
    script = f"import sys\ntry:\n    {code}\nfinally:\n    print(*sys.modules)"
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()


def test_editors_see_every_public_name():
    assert set(dir(so)) == {*so.__all__, "plot"}
    stub = Path(so.__file__).with_suffix(".pyi").read_text(encoding="utf-8")
    assert sorted(re.findall(r"import (\w+) as \1$", stub, re.M)) == sorted([*so.__all__, "plot"])


def test_every_public_class_and_function_shows_its_source():
    things = [getattr(module, name) for module in (so, so.models, so.plot, so.reference) for name in module.__all__]
    for thing in filter(lambda x: inspect.isclass(x) or inspect.isfunction(x), things):
        assert f" {thing.__name__}" in inspect.getsource(thing)


def test_imports_are_lazy():
    assert "sympy" not in loaded_by("from symodm._cli.main import main; main(['--help'])")
    assert "matplotlib" not in loaded_by("import symodm.plot; [getattr(symodm, name) for name in symodm.__all__]")


def test_a_star_import_leaves_matplotlibs_plot_alone():
    names = {}
    exec("from symodm import *", names)
    assert names["resum"] is so.resum
    assert "plot" not in names
