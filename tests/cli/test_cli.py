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
from symodm._cli.main import main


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
    errors = [f"error {float(r.error):.2g} at 99%, {float(r.at_confidence(0.68).error):.2g} at 68%" for r in expected]
    lines = [f"g = {g}: {r}  {text}  [odm, order 12]\n" for g, r, text in zip(["288/49", "-1/2"], expected, errors)]
    assert run(line) == run(line + " --jobs 2") == "".join(lines)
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


def test_confidence(run):
    expected = so.resum(so.models.quartic(8), 1).at_confidence(0.68)
    assert run("sum quartic --order 8 --g 1 --confidence 0.68") == f"g = 1: {expected!r}\n"
    for line in ("sum quartic --order 8 --g 1 --json", "strong quartic --order 8 --terms 1 --json"):
        [usual], [narrow] = json.loads(run(line)), json.loads(run(line + " --confidence 0.68"))
        assert (usual["confidence"], narrow["confidence"]) == (0.99, 0.68)
        assert float(narrow["error"]) < float(usual["error"])


def test_singularities_predict_and_limit(run, tmp_path):
    (tmp_path / "catalan").write_text("1 1 2 5 14 42 132 429 1430 4862")
    [point] = json.loads(run(f"singularities {tmp_path}/catalan --json"))
    assert (float(point["re"]), float(point["exponent"]["re"])) == (0.25, 0.5)
    assert "exponent 0.5000" in run(f"singularities {tmp_path}/catalan --at 1/4")
    terms = json.loads(run(f"predict {tmp_path}/catalan --terms 2 --json"))
    assert [(term["k"], round(float(term["re"]))) for term in terms] == [(10, 16796), (11, 58786)]
    assert run(f"predict {tmp_path}/catalan").startswith("E_10 = 16796.000")
    (tmp_path / "sizes").write_text("".join(f"{n} {2 * n + 1}/{n}\n" for n in range(10, 130, 10)))
    found = json.loads(run(f"limit {tmp_path}/sizes --json"))
    assert distance(found["re"], 2) < float(found["error_68"]) <= float(found["error"]) < 1e-6
    (tmp_path / "sizes").write_text("".join(f"{n} {n * n + 1}/{n * n}\n" for n in (10, 20, 40, 50)))
    assert run(f"limit {tmp_path}/sizes --powers 2").startswith("limit = 1.0000000")
    (tmp_path / "steps").write_text("7/2 13/4 31/10 61/20")
    assert run(f"limit {tmp_path}/steps --sizes 0.5,0.25,0.1,0.05 --to 0 --powers 1,2").startswith("limit = 3.0000000")


def test_known_values_and_actions(run, tmp_path):
    (tmp_path / "c").write_text("1 -1 2")
    known = "--beta -1 --action -1+2i --action -1-2i --value 2=1 --value -1/2=0.4(1) --value inf=1/2"
    run(f"coefficients {tmp_path}/c {known} --save {tmp_path}/s")
    s = so.Series([1, -1, 2], beta=-1, action=["-1+2i", "-1-2i"])
    assert so.read_series(tmp_path / "s") == s.with_value(2, 1).with_value("-1/2", "0.4(1)").with_value(so.oo, "1/2")


@pytest.mark.parametrize(
    ("line", "coefficients"),
    [
        ("zeeman --order 2", "-1/2 1/4 -53/192"),
        ("stark --order 2", "-1/2 -9/4 -3555/64"),
        ("yukawa --order 3", "-1/2 1 -3/4 1/2"),
        ("hulthen --order 3 --level 1", "-1/8 1/2 -1/2 0"),
        ("cornell --order 1 --l 1", "-1/8 5"),
        ("quartic --order 1 --dimension 3", "3/2 15/4"),
    ],
)
def test_models_by_name(run, line, coefficients):
    assert json.loads(run(f"coefficients {line} --json")) == coefficients.split()


def test_the_side_reaches_the_sum(run, monkeypatch):
    from symodm._cli import commands

    given, results = [], so.resum([1, 1], [1])
    monkeypatch.setattr(commands, "resum", lambda *_, side, **__: given.append(side) or results)
    for option in ("", "--side +1", "--side -1", "--side 0"):
        run(f"sum quartic --order 2 --g -1 {option}")
    assert given == [None, 1, -1, 0]


def test_the_account_of_a_file(run, tmp_path):
    (tmp_path / "c").write_text("Ground state\n# in hartree\nk  E\n----\n0  1/2\n\n2  -3\n")
    assert run(f"coefficients {tmp_path}/c --explain --missing 0").split("\n") == [
        "line 1    prose                    'Ground state'",
        "line 2    a comment                '# in hartree'",
        "line 3    the header               'k E'",
        "line 4    layout                   '----'",
        "line 5    order 0                  '0 1/2'",
        "line 7    order 2                  '2 -3'",
        *["", "0\t1/2", "1\t0", "2\t-3", ""],
    ]


def test_a_doubt_and_a_refusal_keep_the_account(capsys, tmp_path):
    (tmp_path / "c").write_text("about 1\n2\n3")
    assert main(["coefficients", f"{tmp_path}/c"]) == 0
    warning = "symodm: warning: line 1: 'about 1' is skipped: correct it if it is data, or put # before it\n"
    assert capsys.readouterr() == ("0\t2\n1\t3\n", warning)
    (tmp_path / "c").write_text("Title\n2\n3x")
    assert main(["coefficients", f"{tmp_path}/c", "--explain"]) == 2
    out, err = capsys.readouterr()
    assert out.startswith("line 1    the header") and err.startswith("symodm: line 3: '3x' is not a number")


def test_options_of_the_reader(run, tmp_path):
    (tmp_path / "a").write_text("1,1.5\n-4,7\n5,8\n")
    assert run(f"coefficients {tmp_path}/a --header --column 1.5") == "0\t7\n1\t8\n"
    (tmp_path / "b").write_text("1 + N x")
    assert run(f"coefficients {tmp_path}/b --variable x") == "0\t1\n1\tN\n"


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
        "sum cubic --g 1 --alpha 0",
        "sum cubic --g 1 --method no",
        "sum cubic-integral --g 1 --level 1",
        "sum cubic --g 1 --jobs 0",
        "zeros cubic --digits 0",
        "sum cubic --g 1 --confidence 2",
        "sum cubic --g 1 --side 2",
        "sum cubic --g 1 --value 2",
        "sum cubic --g 1 --value 0=1",
        "sum zeeman --g 1 --l 1",
        "sum README.md --g 1 --dimension 3",
        "coefficients cubic --explain",
        "sum cubic --g __import__('os')",
    ],
)
def test_bad_input_is_one_line(run, line):
    assert run(line, status=2).count("\n") == 1


@pytest.mark.slow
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


@pytest.mark.slow
def test_the_paper_reproduces(run, tmp_path):
    assert "and 0 do not" in run(f"reproduce --out {tmp_path}")
    assert len(list(tmp_path.glob("*.png"))) == 12
    assert "| 11/216 | 11/288 | **misprint**" in (tmp_path / "report.md").read_text(encoding="utf-8")


def test_a_disagreement_fails_the_reproduction(run, tmp_path, monkeypatch):
    from symodm._paper import reproduce
    from symodm._paper.claim import Claim

    monkeypatch.setattr(reproduce, "FIGURES", [])
    monkeypatch.setattr(
        reproduce, "SECTIONS", {"Test": lambda: [Claim("near", "1.25", 1.259), Claim("far", "1.25", 1.261)]}
    )
    assert "DISAGREES: far" in run(f"reproduce --out {tmp_path}", status=1)


def test_the_commands_in_the_manual(run, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])
    examples = re.findall(
        r"^\$ symodm (.*)\n((?:(?![$`]).*\n)+)", Path("docs/cli.md").read_text(encoding="utf-8"), re.M
    )
    assert examples
    for line, expected in examples:
        assert run(line) == expected


def test_a_piped_table_of_sizes_has_a_limit(run, monkeypatch):
    rows = "".join(f"{n} {n + 1}/{n}\n" for n in range(2, 16, 2))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(rows.encode())))
    assert run("limit -").startswith("limit = 1.0000")


def test_a_known_point_in_closed_form(run, tmp_path):
    (tmp_path / "pell.txt").write_text("1 2 5 12 29 70 169 408 985 2378 5741 13860 33461")
    assert "exponent -1.0000" in run(f"singularities {tmp_path}/pell.txt --at sqrt(2)-1")
