"""What a release saves, exports and pickles."""

from .case import Case
from .trees import answers_of_release

_SERIES = {
    "cubic": "so.models.cubic(12)",
    "long": "so.models.quartic(60)",
    "level N": "so.models.quartic(3, sympy.Symbol('N'))",
    "uncertain": "so.Series([1, '-0.3333(2)', 0.0741, '1.234567e-12', 0], alpha='3/2', beta='-1/3', growth=2)",
    "complex": "so.Series([0, 1 + 2j, -sympy.I / 3], action='-1/2')",
    "constants": "so.Series([sympy.pi**2 / 6, sympy.zeta(3) - sympy.log(2), sympy.sqrt(2), sympy.EulerGamma])",
    "parameter": "so.Series([1, 2 / (sympy.Symbol('N') + 8), sympy.Symbol('m', positive=True) ** 2])",
    "one term": "so.Series([5])",
    "known value": "so.Series([1, -1, 2], action=[1, -2]).with_value(2, '0.50(1)')",
    "shifted": "1 + so.models.quartic(4)",
}
_SUMS = {
    f"sum by {method}": f"so.resum(so.models.quartic(12), '1/10', {method!r})"
    for method in ("auto", "odm", "odm-pade", "pade", "borel", "levin")
}
_READ = "so.read_series('stored')"
#: Each way to store: what it takes, the code that writes the file "stored", and the code that opens it.
_WAYS = {
    "saved": (_SERIES, "({}).save('stored')", _READ),
    "exported as csv": (_SERIES, "so.export({}, 'csv', 'stored')", _READ),
    "exported as latex": (_SERIES, "so.export({}, 'latex', 'stored')", _READ),
    "exported as mathematica": (_SERIES, "so.export({}, 'mathematica', 'stored')", _READ),
    "pickled": (
        _SERIES | _SUMS,
        "Path('stored').write_bytes(pickle.dumps({}))",
        "pickle.loads(Path('stored').read_bytes())",
    ),
}


def cases(release: str) -> list[Case]:
    """The release writes each file, and a case opens it."""
    wanted = [
        (f"{name}, {way}", write.format(code), read)
        for way, (things, write, read) in _WAYS.items()
        for name, code in things.items()
    ]
    jobs = [{"code": f"[{write}, Path('stored').read_bytes().hex()][1]"} for _, write, _ in wanted]
    files = answers_of_release(release, jobs)
    return [
        Case(name, {"code": read, "file": file["plain"]})
        for (name, _, read), file in zip(wanted, files)
        if "raised" not in file
    ]


def broken(case: Case, old: dict, new: dict) -> str | None:
    """The first part that no longer opens as it did."""
    for part, before in old.items():
        if new.get(part) != before:
            return f"opened with {part} = {before}, now {new.get(part)}"
    return None
