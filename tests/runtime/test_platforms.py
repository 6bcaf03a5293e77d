"""Narrow code pages, Windows' limit on workers, and a full disk."""

import io
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import symodm as so
from symodm._cli import commands
from symodm._cli.main import main


def printable():
    s = so.models.quartic(8)
    far = so.polar(5, 4)
    return [s.with_value(so.oo, 1), s - s / 2, so.bounds(s, "0.10(1)"), far, so.resum(s, [far]), so.resum(s, 1).history]


def test_print_survives_a_file_in_cp1252():
    file = io.TextIOWrapper(io.BytesIO(), "cp1252")
    print(*printable(), file=file, flush=True)
    text = file.buffer.getvalue().decode("cp1252")
    assert all(part in text for part in ("E/g**beta->1", "beta<=1/3", "<= E(0.1 ± 0.01) <=", "·pi·i)", "rho"))
    assert "\\u" not in text


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_everything_survives_a_narrow_terminal(encoding, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
    table = so.compare(so.models.quartic(8), so.oo)
    print(printable(), *printable(), table, *map(repr, table), [r.reason for r in table], printable()[2].premise)
    with pytest.raises(so.SymodmError) as refusal:
        so.resum([1, -1, 2], so.oo)
    print(refusal.value, flush=True)
    assert b"needs beta" in sys.stdout.buffer.getvalue()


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
