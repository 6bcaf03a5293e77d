"""Text for terminals and files that lack mathematical signs, as Windows' cp1252 does."""

import sys

_SPELLED = {"·πi": "·pi·i", "π": "pi", "≤": "<=", "≥": ">=", "→": "->", "−": "-", "∞": "oo", "√": "sqrt "}
_SPELLED |= {"α": "alpha", "β": "beta", "ρ": "rho", "λ": "lambda", "′": "'"}


def spelled_out(text: str, encoding: str = "cp1252") -> str:
    """The text with the signs that the encoding lacks in letters, or else as their codes.

    >>> spelled_out("0 ≤ E(2·exp(0.5·πi))")
    '0 <= E(2·exp(0.5·pi·i))'
    """
    if not text.isascii():
        for sign, letters in _SPELLED.items():
            text = text.replace(sign, letters)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def for_terminal(text: str) -> str:
    """The text as it is, if standard output can show it."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return spelled_out(text, encoding)
    return text


class Printed:
    """A base for what shows as `_text`. `print` may write to any file, so only `repr` keeps the signs."""

    def _text(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        return for_terminal(self._text())

    def __str__(self) -> str:
        return for_terminal(spelled_out(self._text()))
