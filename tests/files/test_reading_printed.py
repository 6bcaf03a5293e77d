"""What FORM, Maxima and PARI/GP really print is read, with the log around it."""

import shutil
from fractions import Fraction

import printed
import pytest
from test_reading import outcome

SERIES = ("quartic", "euler", "gapped")


def assert_read(text, terms, program, way):
    series, messages = outcome(text)
    assert series is not None, (messages, text)
    rounded = "float" in way or (program, way) == (printed.maxima, "fortran")
    errors = [abs(Fraction(int(a.p), int(a.q)) - b) for a, b in zip(series.coefficients, terms, strict=True)]
    assert all(error <= rounded * abs(b) / 10**14 for error, b in zip(errors, terms)), text
    assert not messages or (way.startswith("wrapped") and "continue the line above" in messages[0]), text


@pytest.mark.parametrize("case", printed.RECORDED, ids=lambda case: printed.path(*case).stem)
def test_recorded_output(case):
    program, way, name, order = case
    assert_read(printed.path(*case).read_text(), printed.series(name, order), program, way)


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"needs {program}")


@pytest.mark.slow
@needs("form")
@pytest.mark.parametrize("way", printed.FORM)
def test_form(way):
    for order in range(5, 41):
        terms = printed.series(SERIES[order % 3], order)
        assert_read(printed.form(terms, way, log=order % 2), terms, printed.form, way)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("program", "way"),
    [
        *(pytest.param(printed.maxima, way, marks=needs("maxima")) for way in printed.MAXIMA),
        *(pytest.param(printed.gp, way, marks=needs("gp")) for way in printed.GP),
    ],
)
def test_maxima_and_gp(program, way):
    for name, order in zip(SERIES, (40, 12, 25)):
        terms = printed.series(name, order)
        assert_read(program(terms, way), terms, program, way)


@pytest.mark.slow
@needs("maxima")
@pytest.mark.parametrize("way", ["plain", "taylor", "rat", "float"])
def test_maxima_in_two_dimensions_is_refused(way):
    for name in SERIES:
        series, messages = outcome(printed.maxima(printed.series(name, 6), way, flat=False))
        assert series is None and "display2d:false" in messages[0]


def test_recorded_output_in_two_dimensions_is_refused():
    series, messages = outcome((printed.FOLDER / "maxima_two_dimensions.txt").read_text())
    assert series is None and "display2d:false" in messages[0]
