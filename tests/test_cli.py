import doctest
import io
import json
import os
import re
import signal
import struct
import subprocess
import sys
from pathlib import Path

import pytest
from truth import ISING, distance, level

import symodm as so
from symodm._surface.cli import main


@pytest.fixture
def run(capsys):
    def run(line, status=0):
        assert main(line.split()) == status
        out, err = capsys.readouterr()
        assert not (out if status == 2 else err)
        return err if status == 2 else out

    return run


def test_sums_as_json(run):
    rows = json.loads(run("sum cubic --order 30 --g 1 --g -1 --g inf --g 2i --g 5@9/8 --json"))
    for row, g in zip(rows, ["1", "1@1", "inf", "2@1/2", "5@9/8"], strict=True):
        truth = level(3, g)
        assert max(distance(row["re"], truth.real), distance(row["im"], truth.imag)) < float(row["error"]) < 1e-9


def test_options_reach_the_sum(run):
    line = "sum quartic --level 2 --order 12 --g 288/49 --g -1/2 --method odm --rho stationary"
    expected = so.resum(so.models.quartic(12, 2), ["288/49", "-1/2"], so.ODM("stationary"))
    assert run(line) == run(line + " --jobs 2") == f"g = 288/49: {expected[0]!r}\ng = -1/2: {expected[1]!r}\n"
    assert "not converged" in run("sum cubic --order 5 --g 1 --digits 30")


def test_files_and_standard_input(run, monkeypatch, tmp_path):
    text = run("coefficients cubic-integral --order 12")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    run(f"coefficients - --alpha 3 --beta -1/6 --save {tmp_path}/s.json")
    assert run(f"sum {tmp_path}/s.json --g inf") == run("sum integral-3 --order 12 --g inf")
    assert run(f"coefficients {ISING}/ising3d_eta.txt --order 2 --json").split() == [
        "[",
        '"0",',
        '"0",',
        '"8/729"',
        "]",
    ]


def test_the_other_commands(run):
    assert run("polynomial cubic-integral --order 1") == "1/2 - 5*rho/24\n"
    assert run("zeros cubic-integral --order 2 --derivative --digits 5") == "1.0909\n"
    assert distance(json.loads(run("strong quartic --terms 2 --json"))[0]["re"], level(4, "inf")) < 1e-14
    assert run("coefficients quartic --order 1 --format mathematica") == "{1/2,\n 3/4}\n"


@pytest.mark.parametrize(
    "line",
    [
        "",
        "sum",
        "sum cubic",
        "sum nothing --g 1",
        "sum . --g 1",
        "sum cubic --g x",
        "sum cubic --g 1 --order x",
        "sum cubic --g 1 --order 999999",
        "sum cubic --g 1 --level -1",
        "sum cubic --g 1 --alpha 1",
        "sum cubic --g 1 --method no",
        "sum cubic-integral --g 1 --level 1",
        "sum cubic --g 1 --jobs 0",
        "zeros cubic --digits 0",
        "sum cubic --g __import__('os')",
    ],
)
def test_bad_input_is_one_line(run, line):
    assert run(line, status=2).count("\n") == 1


def test_a_terminal_shows_progress_and_ctrl_c_stops_cleanly():
    pty, termios, fcntl = map(pytest.importorskip, ("pty", "termios", "fcntl"))
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    command = [sys.executable, "-m", "symodm", "sum", "cubic", "--order", "900", "--g", "1"]
    with subprocess.Popen(
        command, stderr=terminal, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        shown = os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    shown += os.read(screen, 100000)
    assert b"coefficients" in shown and b"interrupted" in shown and b"Traceback" not in shown


def test_the_paper_reproduces(run, tmp_path):
    assert "and 0 do not" in run(f"reproduce --out {tmp_path}")
    assert len(list(tmp_path.glob("*.png"))) == 12
    assert "| 11/216 | 11/288 | **misprint**" in (tmp_path / "report.md").read_text(encoding="utf-8")


def test_a_disagreement_fails_the_reproduction(run, tmp_path, monkeypatch):
    from symodm._surface.paper import report
    from symodm._surface.paper.claim import Claim

    monkeypatch.setattr(report, "FIGURES", [])
    monkeypatch.setattr(
        report, "SECTIONS", {"Test": lambda: [Claim("near", "1.25", 1.259), Claim("far", "1.25", 1.261)]}
    )
    assert "DISAGREES: far" in run(f"reproduce --out {tmp_path}", status=1)


@pytest.mark.parametrize("page", ["README.md", "docs/cli.md"])
def test_the_commands_in_the_manual(run, page, monkeypatch):
    monkeypatch.chdir(Path(__file__).parent.parent)
    examples = re.findall(r"^\$ symodm (.*)\n((?:[^$`].*\n)+)", Path(page).read_text(encoding="utf-8"), re.M)
    assert examples
    for line, expected in examples:
        assert doctest.OutputChecker().check_output(expected, output := run(line), doctest.ELLIPSIS), output
