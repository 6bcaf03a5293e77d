"""The progress line, on a stand-in terminal with a stand-in clock."""

import io
import re
import sys

import pytest

from symodm._runtime import progress as module
from symodm._runtime.progress import progress, ticks


class Terminal(io.StringIO):
    now = 0.0

    def isatty(self):
        return True

    def lines(self):
        """What was drawn, without the bars."""
        return [re.sub(r"\s+", " ", re.sub(r"\|.*\|", "", x)).strip() for x in self.getvalue().split("\r") if x.strip()]


@pytest.fixture
def watch(monkeypatch):
    def start():
        terminal = Terminal()
        monkeypatch.setattr(sys, "stderr", terminal)
        monkeypatch.setattr(module, "monotonic", lambda: terminal.now)
        monkeypatch.delitem(sys.modules, "multiprocessing", raising=False)
        return terminal

    return start


def test_a_pipe_gets_the_bare_iterator(capsys):
    assert type(progress([1, 2], "steps")) is type(iter([]))


def test_quick_work_draws_nothing(watch):
    terminal = watch()
    assert list(progress(range(100), "steps")) == list(range(100))
    assert terminal.getvalue() == ""


def test_an_inner_loop_draws_while_the_first_outer_step_runs(watch):
    terminal = watch()
    for _ in progress(range(3), "methods"):
        for _ in progress(range(4), "nodes"):
            terminal.now += 1
        break
    assert terminal.lines() == ["methods 0/3 > nodes 2/4: 0% 00:02", "methods 0/3 > nodes 3/4: 0% 00:03"]
    assert terminal.getvalue().endswith("\r") and not module._line.loops


def test_the_time_left_follows_the_cost_of_the_steps(watch):
    terminal = watch()
    for k in progress(range(5), "orders", cost=lambda k: k**2):
        terminal.now += 2 * k**2
    assert terminal.lines() == [
        "orders: 3% 00:02, about 00:59 left",
        "orders: 17% 00:10, about 00:51 left",
        "orders: 47% 00:28, about 00:33 left",
    ]


def test_an_open_ended_loop_promises_no_time_for_the_whole(watch):
    terminal = watch()
    for _ in progress(iter(range(2)), "attempt"):
        for _ in progress(range(6), "rows"):
            terminal.now += 0.5
    assert terminal.lines()[1:3] == ["attempt 1 > rows 5/6: 83% 00:02, about 00:01 left in rows", "attempt 2: 00:03"]


def test_ctrl_c_clears_the_line(watch):
    terminal = watch()
    with pytest.raises(KeyboardInterrupt):
        for k in progress(range(9), "steps"):
            terminal.now += 1
            if k == 4:
                raise KeyboardInterrupt
    assert terminal.lines() and terminal.getvalue().endswith("\r") and not module._line.loops


def test_ticks_count_a_loop_that_is_out_of_reach(watch):
    terminal = watch()
    with ticks("node") as tick:
        for _ in range(3):
            tick()
            terminal.now += 1
    assert terminal.lines() == ["node 3: 00:02"] and not module._line.loops
