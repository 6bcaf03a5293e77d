"""A polynomial's own variable: which letter it is, and whether it stands as x, 1/x or x − a."""

import re
from contextlib import suppress

from .._numbers.digits import exact_text
from .._numbers.literal import EXPONENT
from .._runtime.errors import SymodmError, brief
from .._series.data import LOG
from .._series.knowledge import symbols_of
from .account import Account
from .calculator import Measured, Power, Sparse, sample, with_the_log_of_the_inverse
from .grammar import PLUS_MINUS, Parser, names_in, single

_O_TERM = re.compile(r"(?:\b(?:O|Order|order_size|𝒪) ?\(|SeriesData\[)[-+\d(/*. ]*(?:frac\(1\)\()? *([^\W\d_]\w*)")
#: The point of an expansion, as sympy's O-term and Maple's series give it.
_POINT = re.compile(r", ?\(\w+, ?([^(),]{1,40})\)(?=\))|(?<=,) ?\w+ ?= ?([^(),]{1,40})(?:, ?\d+)?(?=\))")
_BESIDE = r"(?:[^(),]|\([^(),]{0,40}\)){0,60}?"


def written_variable(text: str, reading: Account) -> str:
    """The letter in which a polynomial runs, or nothing if the text has none."""
    if stated := _stated_variable(text, reading):
        return stated if stated in text else ""
    return [*names_in(text), *re.findall(r"([ijI]) ?(?:\^|\*\*)", text), ""][0]


def _stated_variable(text: str, reading: Account) -> str:
    match = re.search(r"([^\W\d_]\w*)", reading.variable or "") or _O_TERM.search(text.replace("O[", "O("))
    return match[1] if match else ""


def written_powers(text: str, reading: Account) -> list[Power]:
    """The powers of a polynomial in the sequence of its terms. It is refused if it has one of them twice."""
    value = _polynomial(text, 1, reading)
    return [] if value.repeated else list(value.terms)


def read_polynomial(text: str, start: int, reading: Account) -> list[Measured]:
    """The coefficients of a polynomial that begins in the line `start`."""
    value = _polynomial(text, start, reading)
    name = reading.found_variable
    if value.cut is None and not reading.variable:
        if min(value.terms, default=0) < 0 >= max(value.terms):
            remedy = f"give variable='1/{name}', or add the O-term if that power leads"
            raise SymodmError(f"line {start}: the series has a negative power, {min(value.terms)}: {remedy}")
        if any(LOG in symbols_of(x) for x, _ in value.terms.values()):
            remedy = f"if it is a series and no closed form, add its O-term, or give variable={name!r}"
            raise SymodmError(f"line {start}: the expression holds a logarithm of {name}: {remedy} (--variable)")
    if value.cut is not None and any(k >= value.cut for k in value.terms):
        raise SymodmError(f"line {start}: the series has a term at or beyond its O-term: remove one of them")
    reading.powers = value.powers
    return value.listed()


def _polynomial(text: str, start: int, reading: Account) -> Sparse:
    text, given = re.sub(r"\bO\[([^\[\]]{1,80})\]", r"O(\1)", text), reading.variable or ""
    point = next((match[1] or match[2] for match in _POINT.finditer(text)), "0").strip()
    text = _POINT.sub(lambda match: "" if match[1] else "0", text)
    stated = _stated_variable(text, reading)
    name = stated or written_variable(text, reading) or "x"
    if given and name not in text:
        raise SymodmError(f"line {start}: the variable {brief(name)} is not in the polynomial: correct variable=")
    text, variable = _recentred(text, name, start, reading)
    value = _unmarked(text, name, start, reading)
    if not stated and (others := [other for other in names_in(text) if other != name]):
        remedy = "name the one of the series with variable= (--variable), and the other is a parameter"
        raise SymodmError(f"line {start}: there are two variables, {name[:20]} and {others[0][:20]}: {remedy}")
    if stated and name not in "bB" and (bigfloat := re.search(r"(?<![\w.])[\d.]+[bB]-?\d+", text)):
        remedy = "write e for the b if it is a bigfloat of Maxima, or put * before the b"
        reading.doubts.append(f"line {start}: the b in {brief(bigfloat[0])} is taken as a parameter: {remedy}")
    if "/" + name in given.replace(" ", "") or _is_inverse(list(value.terms), value.cut):
        variable, value = f"1/{variable}", _in_the_inverse(value)
    if variable == name and not re.fullmatch(r"0\.?0*", point):
        raise SymodmError(f"line {start}: the series is about {brief(point)}, but its powers are not: expand it there")
    reading.taken[f"line {start}"] = f"a polynomial in {variable}"
    reading.found_variable = variable[1:-1] if variable.startswith("(") else variable
    return value


def _in_the_inverse(value: Sparse) -> Sparse:
    """The same polynomial with 1/x as its variable."""
    terms = {-k: with_the_log_of_the_inverse(term) for k, term in value.terms.items()}
    return Sparse(terms, value.cut and -value.cut)


def _is_inverse(powers: list[Power], cut: Power | None) -> bool:
    """Without an O-term, 2 + 1/x is a series in 1/x, but 1/x + 2 may start a Laurent series."""
    if cut is not None:
        return cut < min([*powers, 0])
    return max(powers) <= 0 > min(powers) and (len(powers) == 1 or powers != sorted(powers))


def _recentred(text: str, name: str, start: int, reading: Account) -> tuple[str, str]:
    """The text of a series in b + a x with x in the place of that, and the variable."""
    x, given = rf"(?<![^\W\d]){re.escape(name)}(?!\w)", f"({reading.variable})"
    group, shifts = re.compile(rf"\({_BESIDE}{x}{_BESIDE}\)"), dict[str, dict[Power, Measured]]()
    for piece in dict.fromkeys([*group.findall(text), given]):
        with suppress(SymodmError):
            terms = single(Parser(piece, reading, name, True).parse()).terms if re.search("[-+]", piece) else {}
            shifts |= {piece: terms} if len(terms) > 1 and all(c != 0 for c, _ in terms.values()) else {}
    rest = re.sub(rf", ?{x}", ",0", group.sub(lambda match: "(\0)" if match[0] in shifts else match[0], text))
    piece, terms = next(iter(shifts.items()), ("", {}))
    if terms.keys() != {0, 1} or any(other != terms for other in shifts.values()):
        if terms and reading.variable != name and not re.search(x, rest) and re.search(r"\)\s*[-+]", rest):
            reading.doubts.append(f"line {start}: the brackets differ or are no x - a, so they are multiplied out")
        return text, name
    (b, _), (a, _) = terms[0], terms[1]
    moved, bare = re.subn(x, f"(({name} - ({exact_text(b)}))/({exact_text(a)}))", rest)
    marked = given in shifts or re.search(r"(?:O|Order|order_size)\(*\0", rest)
    if marked or (rest.count("\0") > 1 and not bare):
        if not marked and "-" not in piece and not reading.variable:
            remedy = f"confirm it with variable={piece[1:-1]!r} (--variable), or multiply it out first"
            reading.doubts.append(f"line {start}: the series is read in powers of {brief(piece)}: {remedy}")
        return moved.replace("\0", name), piece
    # sympy multiplies out the linear term, so a sum with one bare x may still be a series in x - a.
    factor = re.search(rf"{x}[ *]*(?:[(^]|\*\*)|\)[ *]*{x}|O\(", rest)
    if not reading.variable and bare < 2 and not factor and re.search(r"\S\s*[-+]", rest):
        shifted = f"variable={piece[1:-1]!r}"
        powered = not bare and re.search(r"\0\) ?(?:\^|\*\*)", rest)
        if re.match(rf"\( ?{x} ?-|\( ?-", piece) and not powered:  # the way in which a Taylor series starts
            ways = {f"variable={name!r}": text, shifted: moved.replace("\0", name)}
            values = {option: single(Parser(way, reading, name, True).parse(start)) for option, way in ways.items()}
            raise _two_readings(values, start)
        if "-" in piece or not powered:
            remedy = f"confirm it with variable={name!r}, or give {shifted} (--variable)"
            reading.doubts.append(f"line {start}: {brief(piece)} is multiplied out: {remedy}")
    return text, name


def _unmarked(text: str, name: str, start: int, reading: Account) -> Sparse:
    """The polynomial, where 3e+5 may be 300000 or 3 e + 5. A reading fits if it gives each power once."""
    mark = rf"([\d.]|{PLUS_MINUS})( ?{re.escape(name)})(?<={EXPONENT})(?=[-+]\d)"
    values, apart = dict[str, Sparse](), re.sub(mark, r"\1*\2 ", text)
    for way in (text, apart) if apart != text else ():
        with suppress(SymodmError):
            values[way] = single(Parser(way, reading, name, True).parse())
    fits = {way: value for way, value in values.items() if not value.repeated}
    # Nobody writes 3e+5e^2 for a power of ten, and a program keeps to one way of spacing and of multiplying.
    glued = bool(re.search(rf"{mark}[-+]\d+ ?{re.escape(name)}", text))
    printed = bool(re.search(rf"\s[-+]\s|(?:\.\d*|(?=[.(])){mark}[-+]\d+(?:\*|{EXPONENT})", text))
    unusual = len(values) == 2 and not printed and glued
    if unusual and apart not in fits and reading.variable:
        return values[apart]
    if ((len(fits) == 2 and glued == printed) or (unusual and list(fits) == [text])) and not reading.variable:
        raise _two_readings({f"variable={name!r}": values[apart], "its exponents written as *10^": values[text]}, start)
    if fits:
        return fits.get(text if printed and not glued else apart) or fits.popitem()[1]
    value = single(Parser(text, reading, name, True).parse(start))
    if value.repeated:
        remedy = "collect its terms, or put a blank line between the two"
        cause = f"the power {value.repeated} stands twice, as if two series were joined"
        raise SymodmError(f"line {start}: {cause}: {remedy}")
    return value


def _two_readings(readings: dict[str, Sparse], start: int) -> SymodmError:
    shown = ", or ".join(f"{sample(value.listed())} with {option}" for option, value in readings.items())
    return SymodmError(f"line {start}: the polynomial has two readings: {shown} (--variable)")
