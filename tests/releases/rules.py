"""Whether the candidate's answer breaks what a release's answer promised."""

import re
from fractions import Fraction

import mpmath
import sympy

from .case import Case, Content, TrueValue

#: A sum may lose this many true digits, and an error that held must grow by less than this factor.
DIGITS_LOST, ERROR_GROWTH = 2, 1000
#: Digits beyond these are set by the working precision, unless `digits=` has asked for them.
MOST_DIGITS = 40
#: A sum with fewer true digits, like one that was declined, promised only not to raise.
FEWEST_DIGITS = 1

_CONSTANTS = ("I", "pi", "E", "EulerGamma", "Catalan", "oo")


def broken(case: Case, old: dict, new: dict) -> str | None:
    """What the release gave and what the candidate gives, if that is a break."""
    if "series" in old:
        return _reading(old["series"], new, case.truth)
    if "sum" in old:
        with mpmath.workdps(130):
            return _sum(old["sum"], new, case.truth)
    if "steps" in old:
        return _example(old["steps"], new, case.job["steps"])
    if "plain" in old and "raised" in new:
        return f"ran, now {_instead(new)}"
    return None


def _instead(new: dict) -> str:
    return _brief(new.get("raised") or f"gives {new}", 90)


def _brief(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def _reading(old: dict, new: dict, truth: Content | None) -> str | None:
    if truth is not None and _misread(old, truth):
        return None
    if "series" not in new:
        return f"read {_listed(old['coefficients'])}, now {_instead(new)}"
    for part, before in old.items():
        after = new["series"].get(part)
        if isinstance(before, list) and not _same(before, after):
            start = next((k for k, pair in enumerate(zip(before, after)) if not _equal(*pair)), None)
            start = min(len(before), len(after)) - 1 if start is None else start
            where = f" from order {start}" if start else ""
            return f"read the {part}{where} as {_listed(before[start:])}, now as {_listed(after[start:])}"
        if isinstance(before, str) and before != after:
            return f"read {part} = {_brief(before, 40)}, now {_brief(str(after), 40)}"
    return None


def _listed(values: list[str]) -> str:
    return f"[{_brief(', '.join(values), 32)}]"


def _misread(old: dict, truth: Content) -> bool:
    if truth.coefficients is None or not _same(old["coefficients"], truth.coefficients):
        return True
    return truth.uncertainties is not None and not _same(old["uncertainties"], truth.uncertainties)


def _same(these: list[str], those: list[str]) -> bool:
    return len(these) == len(those) and all(map(_equal, these, those))


def _equal(a: str, b: str) -> bool:
    """Whether two exact expressions are equal, however each is written."""
    if a == b:
        return True
    try:
        return Fraction(a) == Fraction(b)
    except ValueError:
        pass
    names = {name: sympy.Symbol(name) for name in re.findall(r"\b[^\W\d]\w*\b(?!\()", f"{a} {b}")}
    symbols = {name: symbol for name, symbol in names.items() if name not in _CONSTANTS}
    try:
        return sympy.simplify(sympy.sympify(f"({a}) - ({b})", symbols, rational=True)) == 0
    except (sympy.SympifyError, TypeError):
        return False


def _sum(old: dict, new: dict, truth: TrueValue) -> str | None:
    if "sum" not in new:
        return f"gave {_shown(old)}, now {_instead(new)}"
    true, tolerance = mpmath.mpc(truth.re, truth.im), mpmath.mpf(truth.tolerance)
    size = abs(true) or 1
    least = size / mpmath.mpf(10) ** (truth.asked or MOST_DIGITS)

    def digits(distance):
        return float(-mpmath.log10(max(distance, tolerance, least) / size))

    miss, error = _miss_and_error(old, true)
    new_miss, new_error = _miss_and_error(new["sum"], true)
    had, has, held = digits(miss), digits(new_miss), miss <= error + tolerance
    if not old["converged"] or had < FEWEST_DIGITS:
        return None
    gave, now = f"gave {_shown(old)} with {had:.1f} true digits", _shown(new["sum"])
    if has < had - DIGITS_LOST:
        return f"{gave}, now {now} with {has:.1f}"
    if held and not new["sum"]["converged"]:
        return f"{gave}, now declines {now}"
    if held and new_error >= ERROR_GROWTH * max(error, least):
        return f"gave {_shown(old)}, which held, now the wider {now}"
    return None


def _miss_and_error(result: dict, true: mpmath.mpc) -> tuple[mpmath.mpf, mpmath.mpf]:
    pair = abs(mpmath.mpc(result["re"], result["im"]) - true), mpmath.mpf(result["error"])
    return tuple(mpmath.inf if mpmath.isnan(x) else x for x in pair)


def _shown(result: dict) -> str:
    value = mpmath.mpc(result["re"], result["im"])
    text = mpmath.nstr(value if value.imag else value.real, 7)
    return f"{text} ± {float(result['error']):.1g}"


def _example(old: list[str | None], new: dict, sources: list[str]) -> str | None:
    """The first step that ran and now raises. Later ones often only follow from it."""
    if "steps" not in new:
        return f"ran, now {_instead(new)}"
    for source, before, after in zip(sources, old, new["steps"]):
        if after and not before:
            return f"ran `{_brief(' '.join(source.split()), 60)}`, now {_brief(after, 90)}"
    return None
