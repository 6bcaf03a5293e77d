"""The cache keeps what fits, and drops what was used longest ago."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from symodm._runtime import cache


@pytest.fixture(autouse=True)
def _emptied():
    yield
    cache._with_size.cache_clear()


def stored(key, megabytes):
    """A new object, unless the cache has one under this key."""
    return cache.cached(key, object, numbers=10_000 * megabytes, bits=0)


def test_the_least_recently_used_goes_first():
    first, second = stored("first", 100), stored("second", 100)
    assert stored("first", 100) is first
    stored("third", 100)
    assert stored("first", 100) is first
    assert stored("second", 100) is not second


def test_a_value_beyond_the_capacity_is_returned_and_displaces_nothing():
    small = stored("small", 1)
    assert stored("huge", 300) is not stored("huge", 300)
    assert stored("small", 1) is small


def test_threads_share_a_cache_that_overflows():
    def square(k):
        return cache.cached(("square", k), lambda: k * k, numbers=10**6, bits=0)

    numbers = [k % 5 for k in range(2000)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(square, numbers)) == [k * k for k in numbers]
