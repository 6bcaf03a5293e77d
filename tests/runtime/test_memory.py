"""The memory at hand, read from stand-ins for the system's files, and the refusals that follow from it."""

import itertools
import re
import tracemalloc
from types import SimpleNamespace

import psutil
import pytest
import sympy

import symodm as so
from symodm._models import forecast, potential
from symodm._runtime import memory

MB = 10**6
on_linux = pytest.mark.skipif(not psutil.LINUX, reason="only Linux has these limits")


@pytest.fixture
def system(tmp_path, monkeypatch):
    """A machine with 8000 MB free, and a process that has 250 MB, of which 125 MB are data."""

    def build(files, limits=()):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        process = SimpleNamespace(
            memory_info=lambda: SimpleNamespace(vms=250 * MB, data=125 * MB),
            rlimit=lambda kind: (dict(limits).get(kind, psutil.RLIM_INFINITY), psutil.RLIM_INFINITY),
        )
        monkeypatch.setattr(memory, "_ROOT", tmp_path)
        monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=8000 * MB))
        monkeypatch.setattr(psutil, "Process", lambda: process)
        return memory.at_hand()

    return build


def test_this_machine_has_some_memory_at_hand():
    assert 10 * MB < memory.at_hand() <= psutil.virtual_memory().total


def test_without_limits_all_that_is_free_is_at_hand(system):
    assert system({}) == 8000 * MB


@on_linux
def test_process_limits_count_what_is_in_use(system):
    assert system({}, {psutil.RLIMIT_AS: 1000 * MB}) == 750 * MB
    assert system({}, {psutil.RLIMIT_AS: 1000 * MB, psutil.RLIMIT_DATA: 500 * MB}) == 375 * MB
    assert system({}, {psutil.RLIMIT_AS: MB}) == 0


@on_linux
def test_a_control_group_above_the_process_limits_it(system):
    files = {
        "proc/self/cgroup": "0::/job/step\n",
        "sys/fs/cgroup/job/step/memory.max": "max\n",
        "sys/fs/cgroup/job/step/memory.current": "5\n",
        "sys/fs/cgroup/job/memory.max": f"{900 * MB}\n",
        "sys/fs/cgroup/job/memory.current": f"{500 * MB}\n",
        "sys/fs/cgroup/job/memory.stat": f"anon 7\ninactive_file {200 * MB}\n",
    }
    assert system(files) == 600 * MB


@on_linux
def test_a_container_with_the_older_control_groups(system):
    files = {
        "proc/self/cgroup": "5:cpu,cpuacct:/docker/abc\n4:memory:/docker/abc\n",
        "sys/fs/cgroup/memory/memory.limit_in_bytes": f"{900 * MB}\n",
        "sys/fs/cgroup/memory/memory.usage_in_bytes": f"{100 * MB}\n",
    }
    assert system(files) == 800 * MB


def test_a_refusal_says_what_would_fit(monkeypatch):
    monkeypatch.setattr(memory, "at_hand", lambda: 4000 * MB)
    memory.require(lambda k: k**3, 1587, "the cube")
    with pytest.raises(so.SymodmError) as refusal:
        memory.require(lambda k: k**3, 5000, "the cube")
    assert str(refusal.value) == (
        "the cube at order 5000 would need about 120 GB of memory, and 4 GB is at hand: order 1532 would fit"
    )
    with pytest.raises(so.SymodmError, match=r"at 3 digits would need about 3 TB .* free some memory"):
        memory.require(lambda k: k * 1e12, 3, "it", "digits")


def test_a_small_need_does_not_ask_the_system(monkeypatch):
    monkeypatch.setattr(memory, "at_hand", lambda: pytest.fail("asked"))
    assert memory.require(lambda k: MB, 10, "it") is None


def test_guarded_work_stops_before_the_memory_ends(monkeypatch):
    monkeypatch.setattr(memory, "_SECONDS_BETWEEN_CHECKS", 0)
    monkeypatch.setattr(memory, "at_hand", itertools.count(1000 * MB, -100 * MB).__next__)
    done = []
    with pytest.raises(so.SymodmError, match="running out of memory, with 300 MB left"):
        done.extend(memory.guarded(range(20), "it"))
    assert done == list(range(7))


x, g, n = sympy.symbols("x g n")


@pytest.mark.parametrize(
    "call",
    [
        lambda: so.models.cubic(5000),
        lambda: so.models.oscillator(99, 500),
        lambda: so.models.quartic(5000, n),
        lambda: so.models.integral(100, 5000),
        lambda: so.models.zeeman(500),
        lambda: so.models.stark(5000),
        lambda: so.models.potential(1 - sympy.cos(x), x, 5000),
        lambda: so.models.coulomb(g * x, x, g, 5000),
        lambda: so.models.wavefunction(x**2 + x**4, x, 5000),
        lambda: so.reference.energy(4, 1, digits=100_000),
        lambda: so.reference.integral(4, "1e-9", digits=100_000),
    ],
)
def test_every_costly_call_asks_first(monkeypatch, call):
    monkeypatch.setattr(memory, "at_hand", lambda: 1000 * MB)
    with pytest.raises(so.SymodmError, match=r"and 1 GB is at hand: (order \d+|\d+ digits) would fit"):
        call()


def test_the_order_that_is_offered_is_granted(monkeypatch):
    monkeypatch.setattr(memory, "at_hand", lambda: 17 * MB)
    with pytest.raises(so.SymodmError) as refusal:
        so.models.zeeman(100)
    offered = int(re.search(r"order (\d+) would fit", str(refusal.value))[1])
    assert 20 < so.models.zeeman(offered).order < 60


def test_a_forecast_from_low_orders_is_near_the_need():
    """With a symbol the memory is in Python's objects, which tracemalloc sees."""

    def run(order):
        return potential.potential_levels([*map(sympy.S, (0, 0, "1/2", 0, 1))], n, sympy.S.Zero, order)

    tracemalloc.start()
    run(26)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < forecast.forecast(run, 16)(26) < 4 * peak
