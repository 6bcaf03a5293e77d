"""What each command of the command line does."""

import json
import multiprocessing
import os
import signal
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

import gmpy2

from .. import ODM, ODMPade, Result, limit, predict, resum, singularities, strong_coupling
from .._display.text import significant
from .._files.account import Account
from .._files.export import export
from .._files.read import NPY, interpreted, with_powers
from .._files.source import as_text, plain, read_content
from .._models.named import Model, named_model
from .._numbers.conversion import exact_bits
from .._numbers.coupling import coupling
from .._numbers.digits import exact_text
from .._numbers.precision import Number, working
from .._numbers.uncertainty import CONFIDENCE, USUAL
from .._numbers.way_in import checked_confidence, measured
from .._odm.polynomial import polynomial, polynomial_terms
from .._odm.zeros import zeros
from .._runtime.errors import ConvergenceWarning, SymodmError, brief, checked_digits, whole_number
from .._series.operations import rearranged
from .._series.progression import present_orders
from .._series.series import Series, as_series, content, wrap

_MOST_JOBS = 256
#: Python refuses a larger pool there.
_MOST_ON_WINDOWS = 61
_STATE = ("level", "l", "dimension")
_READING = ("exact", "column", "decimal", "header", "missing", "variable")


def run(options: Namespace) -> int:
    if options.command == "reproduce":
        from .._paper.reproduce import reproduce

        return reproduce(options.out)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # each line of the output says so itself
        warnings.showwarning = lambda message, *_: print("symodm: warning:", message, file=sys.stderr)
        print(_COMMANDS[options.command](options))
    return 0


def _series(options: Namespace) -> Series:
    known = {name: getattr(options, name) for name in ("alpha", "beta", "action", "growth")}
    powers = {"lowest": options.lowest, "step": options.step}
    values = [_known_value(text) for text in options.value]
    Series([0], **known, **powers)  # refuse a bad value before a long model is computed
    model = named_model(options.source)
    s = Series(Series(_model(model, options), **powers) if model else _file(options), **known)
    if options.strong:
        s = s.with_strong([term for text in options.strong for term in text.split(",")])
    for g, value in values:
        s = s.with_value(g, value)
    return s


def _known_value(text: str) -> tuple[str, str]:
    g, _, value = text.partition("=")
    try:
        coupling(g), measured(value)
    except SymodmError:
        raise SymodmError(f"--value {brief(text)} is no coupling and value: write it like 2=1 or inf=1/2") from None
    return g, value


def _model(model: Model, options: Namespace) -> Series:
    if options.explain:
        raise SymodmError("a model has no lines to explain: leave out --explain")
    state = {name: getattr(options, name) for name in _STATE if getattr(options, name) is not None}
    for name in (name for name in state if name not in model.options):
        raise SymodmError(f"{options.source} has no choice of {name}: leave out --{name}")
    return model.build(options.model_order if options.order is None else options.order, **state)


def _file(options: Namespace) -> Series:
    if options.source != "-" and not os.path.exists(options.source):
        raise SymodmError(f"{brief(options.source, 200)} is no file and no model: give a path, or a name such as cubic")
    for name in (name for name in _STATE if getattr(options, name) is not None):
        raise SymodmError(f"only a model has a choice of {name}: leave out --{name}")
    reading = Account(**{name: getattr(options, name) for name in _READING})
    if "content" not in options:  # a pipe can be read only once
        options.content = read_content(sys.stdin.buffer if options.source == "-" else options.source)
    data = options.content
    try:
        series = with_powers(interpreted(data, reading), reading, options.lowest, options.step)
        return as_series(series, options.order, general=True)
    finally:
        if options.explain:  # also what was taken before a refusal
            print(*_account(data, reading.taken), "", sep="\n", file=sys.stderr if _is_for_programs(options) else None)
        for doubt in reading.doubts:
            print("symodm: warning:", doubt, file=sys.stderr)


def _is_for_programs(options: Namespace) -> bool:
    return bool(options.json or options.format)


def _account(data: str | bytes, taken: dict[str, str]) -> Iterator[str]:
    """How each line was taken, and then each item or column that is no line of its own."""
    lines = [] if data[: len(NPY)] == NPY else plain(as_text(data)).split("\n")
    texts = {f"line {number}": line.strip() for number, line in enumerate(lines, 1) if line.strip()}
    for place, text in texts.items() if texts.keys() & taken.keys() else ():
        yield f"{place:<9} {taken.get(place, 'layout'):<24} {brief(text, 60)}"
    yield from (f"{place:<9} {how}" for place, how in taken.items() if not place.removeprefix("line ").isdigit())


def _method(options: Namespace) -> str | ODM | ODMPade:
    if options.rho is None:
        return str(options.method)
    if options.method not in ("auto", "odm", "odm-pade"):
        raise SymodmError(f"--rho has no meaning for {options.method}: leave it out, or use --method odm")
    return ODMPade(options.rho) if options.method == "odm-pade" else ODM(options.rho)


def _confidence(options: Namespace) -> float:
    return CONFIDENCE if options.confidence is None else checked_confidence(options.confidence)


@contextmanager
def _pool(jobs: int) -> Iterator[Executor | None]:
    """Workers ignore Ctrl-C. The parent takes it, and ends them."""
    if jobs == 1:
        yield None
        return
    with ProcessPoolExecutor(jobs, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)) as pool:
        try:
            yield pool
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise


def _sum(options: Namespace) -> str:
    couplings, method = [coupling(g) for g in options.g], _method(options)
    digits = None if options.digits is None else checked_digits(options.digits)
    jobs = min(whole_number(options.jobs, "--jobs", 1, _MOST_JOBS), len(couplings))
    jobs = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
    confidence, s = _confidence(options), _series(options)
    with _pool(jobs) as pool:
        results = resum(s, couplings, method, digits=digits, side=options.side, executor=pool).at_confidence(confidence)
    if options.json:
        return _dumps([{"g": g} | _record(result) for g, result in zip(options.g, results)])
    return "\n".join(f"g = {g}: {_text(result)}" for g, result in zip(options.g, results))


def _strong(options: Namespace) -> str:
    confidence = _confidence(options)
    results = strong_coupling(_series(options), options.terms).at_confidence(confidence)
    if options.json:
        return _dumps([{"n": n} | _record(result) for n, result in enumerate(results)])
    return "\n".join(f"eps_{n} = {_text(result)}" for n, result in enumerate(results))


def _limit(options: Namespace) -> str:
    confidence = _confidence(options)
    s, sizes = _sequence(options)
    powers = options.powers.split(",") if options.powers else None
    sizes = options.sizes.split(",") if options.sizes else sizes
    found = limit(s, sizes=sizes, to=options.to, powers=powers, logs=options.logs, digits=options.digits)
    result = found.at_confidence(confidence)
    return _dumps(_record(result)) if options.json else f"limit = {_text(result)}"


def _sequence(options: Namespace) -> tuple[Series, Sequence[int | str] | None]:
    """The terms, and their sizes if the table numbers them. One for n = 16, 24, 32, … leaves out most orders."""
    try:
        s = _series(options)
    except SymodmError as error:
        if "is missing" not in str(error) or options.missing is not None:
            raise
        data = content(_series(Namespace(**vars(options) | {"missing": "0"})))
        given = present_orders(data)
        return wrap(rearranged(data, lambda row: tuple(row[n] for n in given), data.known)), given
    starts_later = not options.sizes and present_orders(content(s))[:1] not in ([], [0])
    return s, range(s.order + 1) if starts_later else None


def _predict(options: Namespace) -> str:
    confidence, s = _confidence(options), as_series(_series(options))
    results = enumerate(predict(s, options.terms).at_confidence(confidence), s.order + 1)
    if options.json:
        return _dumps([{"k": k} | _record(result) for k, result in results])
    return "\n".join(f"E_{k} = {_text(result)}" for k, result in results)


def _point(text: str) -> Any:
    """A number, or a closed form such as sqrt(2)-1 as a file may hold it."""
    with suppress(SymodmError):
        found = interpreted(f"[{text}]", Account())
        if not (found.order or found.uncertainties[0]):
            return found.coefficients[0]
    return text


def _singularities(options: Namespace) -> str:
    confidence, s = _confidence(options), _series(options)
    found: list[Any] = singularities(s) if options.at is None else [singularities(s, at=_point(options.at))]
    points = [point.at_confidence(confidence) for point in found]
    if options.json:
        return _dumps([_record(point) | {"exponent": _record(point.exponent)} for point in points])
    return (
        "\n".join(f"g = {_text(point)}" for point in points)
        or "no singular point is found: the sum may be entire, or the series too short"
    )


def _coefficients(options: Namespace) -> str:
    s = _series(options)
    if options.save:
        s.save(options.save)
    if options.format:
        return export(s, options.format)
    powers = content(s).powers
    items = [exact_text(c) + (f" +/- {exact_text(u)}" if u != 0 else "") for c, u in zip(*content(s)[:2])]
    return _dumps(items) if options.json else "\n".join(f"{powers.of(k)}\t{item}" for k, item in enumerate(items))


def _polynomial(options: Namespace) -> str:
    s = as_series(_series(options))
    if options.json:
        return _dumps([exact_text(c) for c in polynomial_terms(s, s.order, "standard")])
    return exact_text(polynomial(s, s.order).as_expr())


def _zeros(options: Namespace) -> str:
    digits, s = checked_digits(options.digits), as_series(_series(options))
    found = [exact_bits(z) for z in zeros(s, s.order, options.derivative, digits)]
    if options.json:
        return _dumps([_parts(z, digits) for z in found])
    return "\n".join(significant(z, digits) for z in found)


def _text(result: Result) -> str:
    """As a Result shows itself, with the 68% error beside the 99% one."""
    first, *remarks = repr(result).split("\n")
    if (usual := result._usual_error()) is not None:
        errors = significant(exact_bits(result.error), 2), significant(usual, 2)
        first = first.replace("  [", "  error {} at 99%, {} at 68%  [".format(*errors), 1)
    return "\n".join([first, *remarks])


def _parts(z: Number, digits: int) -> dict[str, str]:
    return {"re": significant(z.real, digits), "im": significant(z.imag, digits)}


def _record(result: Result) -> dict[str, object]:
    """The value keeps a few digits past the error, and the error is rounded up to cover the rest."""
    with working(64):
        errors = (exact_bits(r.error) * gmpy2.mpfr("1.01") for r in (result, result.at_confidence(USUAL)))
        error, usual = (significant(x, 3) for x in errors)
    exact = result.digits == float("inf")
    return _parts(exact_bits(result.value), 100 if exact else max(int(result.digits) + 5, 17)) | {
        "error": error,
        "error_68": usual,
        "confidence": result.confidence,
        "text": str(result),
        "converged": result.converged,
        "reason": result.reason,
        "method": result.method,
        "order": result.order,
        "rho": None if result.rho is None else significant(exact_bits(result.rho), 17),
        "notes": list(result.notes),
    }


def _dumps(content: object) -> str:
    return json.dumps(content, indent=1)


_COMMANDS = {
    "sum": _sum,
    "strong": _strong,
    "limit": _limit,
    "predict": _predict,
    "singularities": _singularities,
    "coefficients": _coefficients,
    "polynomial": _polynomial,
    "zeros": _zeros,
}
