"""Text that any terminal prints, Windows' limit on workers, and a full disk."""

import ast
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import symodm as so
from symodm._cli import commands
from symodm._cli.main import main


def printable():
    s = so.models.quartic(8)
    far = so.polar(5, 4)
    return [s.with_value(so.oo, 1), s - s / 2, so.bounds(s, "0.10(1)"), far, so.resum(s, [far]), so.resum(s, 1).history]


def test_what_prints_is_ascii():
    table = so.compare(so.models.quartic(8), so.oo)
    long = so.resum([1, -1, 2, -6, 24], [k / 1000 for k in range(40)])
    for x in [*printable(), table, *table, long, so.Series([1, 1 / 3])]:
        assert str(x).isascii()
        assert repr(x).isascii()


def test_every_message_in_the_source_is_ascii():
    """So that an error, a warning or a reason prints under any code page."""
    speakers = {"SymodmError", "warn", "declined"}
    for path in Path(so.__file__).parent.rglob("*.py"):
        calls = [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Call)]
        for call in calls:
            if ast.unparse(call.func).rpartition(".")[2] in speakers:
                assert ast.unparse(call).isascii(), f"{path.name}, line {call.lineno}"


def test_a_coupling_on_a_higher_sheet_is_mathematics_in_latex():
    table = so.resum(so.models.quartic(8), ["2@1.25"])
    assert r"$2\,e^{1.25\,\pi i}$ &" in table.to_latex()


def test_windows_gets_no_more_workers_than_it_can_have(monkeypatch, capsys):
    sizes = []
    monkeypatch.setattr(commands, "ProcessPoolExecutor", lambda n, **_: sizes.append(n) or ThreadPoolExecutor(1))
    monkeypatch.setattr(sys, "platform", "win32")
    assert main(["sum", "quartic", "--order", "2", "--jobs", "70", *["--g", "0"] * 70]) == 0
    assert sizes == [61] and len(capsys.readouterr().out.splitlines()) == 70


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no device that is always full")
@pytest.mark.parametrize("arguments", ["sum quartic --order 4 --g 1", "coefficients quartic --order 150", "--help"])
def test_a_full_disk_gets_a_message(arguments):
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "symodm", *arguments.split()]
        run = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert run.returncode == 2 and run.stderr.count("\n") == 1 and "free some space" in run.stderr
