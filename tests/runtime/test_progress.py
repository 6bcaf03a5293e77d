"""The progress line, on a stand-in terminal with a stand-in clock."""

import io
import multiprocessing
import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
import tqdm

import symodm as so
from symodm._runtime import progress as module
from symodm._runtime.progress import progress


class Pipe(io.StringIO):
    now = 0.0

    def lines(self):
        """What was drawn, without the bars and the speeds."""
        text = re.sub(r"\|.*?\||, +[\d.?]+(it/s|s/it)", "", self.getvalue())
        return [" ".join(line.split()) for line in text.split("\r") if line.strip()]

    def is_blank(self):
        return re.search(r"\r +\r$", self.getvalue())


class Terminal(Pipe):
    def isatty(self):
        return True


class Notebook(Pipe):
    __module__ = "ipykernel.iostream"


@pytest.fixture
def watch(monkeypatch):
    def start(kind=Terminal):
        stream = kind()
        monkeypatch.setattr(sys, "stderr", stream)
        monkeypatch.setattr(module, "time", SimpleNamespace(time=lambda: stream.now))
        monkeypatch.setattr(tqdm.std, "time", lambda: stream.now)
        return stream

    return start


def work(stream, seconds=4):
    for _ in progress(range(seconds), "steps"):
        stream.now += 1


@pytest.mark.parametrize("kind", [Terminal, Notebook])
def test_slow_work_draws_a_line_and_clears_it(watch, kind):
    stream, threads = watch(kind), threading.active_count()
    work(stream)
    assert stream.lines() == ["steps: 50% 2/4 [00:02<00:02]", "steps: 75% 3/4 [00:03<00:01]"]
    assert stream.is_blank()
    assert threading.active_count() <= threads


def test_a_pipe_gets_nothing(watch):
    work(pipe := watch(Pipe))
    assert pipe.getvalue() == ""


def test_work_that_ends_before_the_delay_draws_nothing(watch):
    work(terminal := watch(), seconds=2)
    assert terminal.getvalue() == ""


def test_a_worker_thread_draws_nothing(watch):
    terminal = watch()
    with ThreadPoolExecutor(1) as pool:
        pool.submit(work, terminal).result()
    assert terminal.getvalue() == ""


def test_a_worker_process_draws_nothing(watch, monkeypatch):
    monkeypatch.setattr(multiprocessing, "parent_process", object)
    work(terminal := watch())
    assert terminal.getvalue() == ""


def test_quick_loops_make_no_bar(watch, monkeypatch):
    watch(Notebook)
    monkeypatch.setattr(module, "_Bar", lambda **_: pytest.fail("a bar was made"))
    assert so.resum(so.models.quartic(12) ** 2, 1).converged


def test_an_inner_loop_draws_while_the_first_outer_step_runs(watch):
    terminal = watch()
    for _ in progress(range(3), "methods"):
        work(terminal)
        break
    assert terminal.lines() == ["methods: 0% 0/3 [00:02<?, steps 2/4]", "methods: 0% 0/3 [00:03<?, steps 3/4]"]
    assert terminal.is_blank()


def test_the_time_left_follows_the_cost_of_the_steps(watch):
    terminal = watch()
    for k in progress(range(5), "orders", cost=lambda k: k**2):
        terminal.now += 2 * k**2
    assert terminal.lines() == ["orders: 3% [00:02<00:58]", "orders: 17% [00:10<00:50]", "orders: 47% [00:28<00:32]"]


def test_an_open_ended_loop_promises_no_time(watch):
    terminal = watch()
    for _ in progress(iter(range(3)), "attempt"):
        terminal.now += 1
    assert terminal.lines() == ["attempt: 2it [00:02]"]


def test_ctrl_c_clears_the_line(watch):
    terminal = watch()
    with pytest.raises(KeyboardInterrupt):
        for k in progress(range(9), "steps"):
            terminal.now += 1
            if k == 4:
                raise KeyboardInterrupt
    assert terminal.is_blank()
    assert not module._loops
