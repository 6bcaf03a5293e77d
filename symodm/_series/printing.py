"""A series as one line of text or LaTeX. The cost is bounded, whatever the order."""

from collections.abc import Callable, Iterator

import sympy
from gmpy2 import mpq

from .._display.latex import exact_latex
from .._display.text import significant, with_error
from .._numbers.conversion import Scalar, rounded
from .._numbers.digits import exact_text
from .._numbers.precision import working
from .data import LOG, SeriesData
from .knowledge import Knowledge, symbols_of
from .parameters import variable
from .uncertain_constants import is_coarse

_FIRST_TERMS = 5
_LONGEST_EXACT_BITS = 100
_LARGEST_EXPRESSION = 60


def series_text(data: SeriesData) -> str:
    g = variable(data).name

    def term(coefficient: str, k: int) -> str:
        p = data.powers.of(k)
        power = g if p == 1 else f"{g}**{p}" if p > 0 and p.denominator == 1 else f"{g}**({p})"
        return coefficient if p == 0 else power if coefficient == "1" else f"{coefficient}*{power}"

    known = "".join(f", {fact}" for fact in _facts(data.known, g))
    rest = f", order={len(data.terms) - 1}" if data.ends else f" + O({term('1', len(data.terms))})"
    return f"Series({_sum(data, False, term, '...')}{rest}{known})"


def series_latex(data: SeriesData) -> str:
    g = exact_latex(variable(data))

    def term(coefficient: str, k: int) -> str:
        power = g if (p := data.powers.of(k)) == 1 else f"{g}^{{{p}}}"
        return coefficient if p == 0 else power if coefficient == "1" else rf"{coefficient}\,{power}"

    body = _sum(data, True, term, r"\cdots")
    rest = "" if data.ends else rf" + O\left({term('1', len(data.terms))}\right)"
    return rf"$\displaystyle {body}{rest}$"


def _facts(known: Knowledge, g: str) -> Iterator[str]:
    if known.alpha is not None:
        yield f"alpha={known.alpha}"
    if known.beta is not None:
        yield f"beta{'<=' if known.may_cancel else '='}{known.beta}"
    yield from (f"{name}={x}" for name, x in (("alpha", known.open_alpha), ("beta", known.open_beta)) if x is not None)
    if known.actions:
        actions = ", ".join(_first_few([exact_text(action) for action in known.actions]))
        yield f"action=({actions})" if len(known.actions) > 1 else f"action={actions}"
    values = known.finite_values if known.corrections else known.values
    yield from _first_few([f"{_place(v.g, g)}{short(v.value, v.sigma, False)}" for v in values])
    if known.corrections:
        yield f"strong=[{', '.join(_first_few([short(v.value, v.sigma, False) for v in known.strong]))}]"


def _place(point: Scalar | None, g: str) -> str:
    return f"E/{g}**beta->" if point is None else f"E({exact_text(point)})="


def _first_few(texts: list[str]) -> list[str]:
    return texts if len(texts) <= _FIRST_TERMS + 1 else [*texts[:_FIRST_TERMS], "..."]


def _sum(data: SeriesData, latex: bool, term: Callable[[str, int], str], dots: str) -> str:
    powers = [k for k, (c, u) in enumerate(zip(data.terms, data.sigma)) if c != 0 or u != 0]
    shown = powers if len(powers) <= _FIRST_TERMS + 2 else [*powers[:_FIRST_TERMS], None, powers[-1]]
    text = ""
    for k in shown:
        coefficient = dots if k is None else short(data.terms[k], data.sigma[k], latex)
        size = coefficient.removeprefix("-")
        text += (" + " if size == coefficient else " - ") + (size if k is None else term(size, k))
    return text.removeprefix(" + ").replace(" - ", "-", text.startswith(" - ")) or "0"


def short(value: Scalar, uncertainty: Scalar, latex: bool) -> str:
    """One coefficient: exact if it is short, else its leading digits."""
    if not isinstance(uncertainty, mpq) and not symbols_of(uncertainty):
        with working(64):
            uncertainty = mpq(abs(rounded(uncertainty)))
    if not isinstance(value, mpq):
        if symbols_of(value) or symbols_of(uncertainty) or not is_coarse(value, uncertainty):
            return _expression(value, latex)
        with working(128):
            if (number := rounded(value)).imag:
                return f"({with_error(number, uncertainty)})"
            value = mpq(number)
    if uncertainty == 0 and value.numerator.bit_length() + value.denominator.bit_length() <= _LONGEST_EXACT_BITS:
        return exact_latex(value) if latex else exact_text(value)
    with working(128):
        if isinstance(uncertainty, mpq) and uncertainty > abs(value) / 10**12:
            mantissa, _, exponent = with_error(value, uncertainty).partition("e")
        else:
            mantissa, _, exponent = (digits := significant(value, 6)).partition("e")
            mantissa += "" if mpq(digits) == value else r"\ldots" if latex else "..."
    if not exponent:
        return mantissa
    return rf"{mantissa}\times 10^{{{int(exponent)}}}" if latex else f"{mantissa}e{exponent}"


def _expression(value: sympy.Expr, latex: bool) -> str:
    for size, node in enumerate(sympy.preorder_traversal(value)):
        if size > _LARGEST_EXPRESSION or (node.is_Rational and max(abs(node.p), node.q).bit_length() > 200):
            return r"(\cdots)" if latex else "(...)"
    value = value.xreplace({LOG: sympy.log(sympy.Symbol("g"))})
    text = exact_latex(value) if latex else exact_text(value)
    return text if not value.is_Add else rf"\left({text}\right)" if latex else f"({text})"
