"""The command line: its arguments and its exits. The work is in commands.py, which loads only when needed."""

import argparse
import errno
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn

from .. import __version__
from .._runtime.errors import SymodmError

_MODEL_ORDER = 40

_SOURCE = (
    "a file of coefficients, - for standard input, or a model: cubic, quartic, quintic, sextic, octic, oscillator-N, "
    "cubic-integral, quartic-integral, integral-N, zeeman, stark, yukawa, hulthen, cornell"
)
_METHOD = "auto, odm, odm-pade, odm-algebraic, pade, borel, meijer-g, differential, weniger or levin"
_VALUE = "a known value, as 2=1, or the limit of E / g^beta, as inf=1/2; may repeat"
_STRONG = "the terms of E / g^beta at large g, from the limit on, as 0.668,0.1437(1); may repeat"
_CONFIDENCE = "the share of cases that the error covers, such as 0.68 (default: 0.99)"
_COUPLING = "inf, 288/49, -1/2, -1+2i, or 5@9/8 for modulus 5 at the angle 9 pi/8; may repeat"
#: Their values may start with a minus sign, which argparse would take for an option.
_SIGNED = (
    *("--g", "--alpha", "--beta", "--action", "--growth", "--value", "--strong", "--lowest", "--step"),
    *("--rho", "--side", "--missing", "--at"),
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SymodmError(f"{message}: see {self.prog} --help")

    def print_help(self, file: Any = None) -> None:
        print(self.format_help(), end="", file=file, flush=True)  # argparse would hide a failure to write


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="symodm", description="Sum a divergent series, with an honest error bar.")
    parser.add_argument("--version", action="version", version=f"symodm {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if name != "reproduce":
            _add_source(sub)
        return sub

    sub = command("sum", "sum the series at one or more couplings")
    sub.add_argument("--g", action="append", required=True, help=_COUPLING)
    sub.add_argument("--method", default="auto", help=_METHOD)
    sub.add_argument("--rho", help="the rule of plain ODM: zero, stationary, mixed, asymptotic, or a number")
    sub.add_argument("--digits", type=int, help="the accuracy wanted (default: all that the series gives)")
    sub.add_argument("--side", type=int, choices=(1, -1, 0), help="on a cut: +1 above, -1 below, 0 their mean")
    sub.add_argument("--confidence", help=_CONFIDENCE)
    sub.add_argument("--jobs", type=int, default=1, help="how many processes share the couplings")
    sub = command("coefficients", "print the exact coefficients")
    sub.add_argument("--format", choices=("csv", "latex", "mathematica"), help="export them in this format")
    sub.add_argument("--save", metavar="FILE", help="also save the whole series")
    sub.add_argument("--explain", action="store_true", help="first show how each line of the file was taken")
    command("polynomial", "print P_k(rho), where k is the order")
    sub = command("zeros", "print the zeros of P_k(rho), where k is the order")
    sub.add_argument("--derivative", action="store_true", help="those of its derivative")
    sub.add_argument("--digits", type=int, default=30, help="correct digits of each (default: 30)")
    sub = command("strong", "print the expansion about infinite coupling")
    sub.add_argument("--terms", type=int, default=6, help="how many coefficients (default: 6)")
    sub.add_argument("--confidence", help=_CONFIDENCE)
    sub = command("singularities", "print the singular points of a convergent series, with their exponents")
    sub.add_argument("--at", help="a known singular point, such as sqrt(2)-1 or 0.379(1), to sharpen its exponent")
    sub.add_argument("--confidence", help=_CONFIDENCE)
    sub = command("predict", "foretell the next coefficients")
    sub.add_argument("--terms", type=int, default=1, help="how many (default: 1)")
    sub.add_argument("--confidence", help=_CONFIDENCE)
    sub = command("limit", "take the numbers as a sequence, and print its limit")
    sub.add_argument("--sizes", help="the size or step of each number, as 16,24,32 (default: the table's n)")
    sub.add_argument("--to", default="inf", help="inf, or 0 for steps that tend to 0 (default: inf)")
    sub.add_argument("--powers", help="those of the corrections: 2 for 2, 4, ..., or a list (default: found)")
    sub.add_argument("--logs", type=int, default=0, help="the highest power of a logarithm in each correction")
    sub.add_argument("--digits", type=int, help="the accuracy wanted (default: all that the sequence gives)")
    sub.add_argument("--confidence", help=_CONFIDENCE)
    sub = command("reproduce", "recompute the tables, figures and claims of the paper; exit 1 if one disagrees")
    sub.add_argument("--out", required=True, metavar="DIR", help="the folder for the report and the figures")
    return parser


def _add_source(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(model_order=_MODEL_ORDER, explain=False)
    parser.add_argument("source", metavar="SOURCE", help=_SOURCE)
    parser.add_argument(
        "--order", type=int, help=f"the highest power (default: all of a file, {_MODEL_ORDER} of a model)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    model = parser.add_argument_group("the state of a model")
    model.add_argument("--level", type=int, help="the level; with --l or --dimension, the radial nodes (default: 0)")
    model.add_argument("--l", type=int, help="the angular momentum (default: 0)")
    model.add_argument("--dimension", type=int, help="of an even oscillator (default: 1)")
    known = parser.add_argument_group("what is known of the series")
    known.add_argument("--alpha", help="the expansion at large g runs in powers of g^(-1/alpha)")
    known.add_argument("--beta", help="the sum grows like g^beta")
    known.add_argument("--action", action="append", help="A in E_k ~ (-A)^(-k) k!, real or as 1+2i; may repeat")
    known.add_argument("--growth", help="the power of k! in E_k")
    known.add_argument("--value", action="append", default=[], metavar="G=E", help=_VALUE)
    known.add_argument("--strong", action="append", default=[], metavar="EPS", help=_STRONG)
    known.add_argument("--lowest", help="the power of g in the first term (default: 0)")
    known.add_argument("--step", help="by how much the power rises from one term to the next (default: 1)")
    reading = parser.add_argument_group("reading a file")
    reading.add_argument("--exact", action="store_true", help="decimals are exact, and zeros at the end are no padding")
    reading.add_argument("--column", help="the name or number of a column, the name of a series, or all")
    reading.add_argument("--decimal", help="the decimal mark: . or ,")
    reading.add_argument("--header", action=argparse.BooleanOptionalAction, help="whether the first row holds names")
    reading.add_argument("--missing", metavar="VALUE", help="for the orders that a table leaves out, usually 0")
    reading.add_argument("--variable", help="that of a polynomial, such as g, 1/N or x-1")


def _joined(arguments: Sequence[str]) -> list[str]:
    joined: list[str] = []
    for argument in arguments:
        if joined and joined[-1] in _SIGNED and not argument.startswith("--"):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Bad input gives one line on standard error and the status 2; Ctrl-C gives 130."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options = _parser().parse_args(_joined(sys.argv[1:] if arguments is None else arguments))
        from . import commands

        status = commands.run(options)
        sys.stdout.flush()
        return status
    except SymodmError as error:
        print("symodm:", " ".join(str(error).split()), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("symodm: interrupted", file=sys.stderr)
        return 130
    except OSError as error:
        with suppress(OSError):  # or Python complains again when it flushes at exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 141
        remedy = ": free some space, or send the output elsewhere" * (error.errno in (errno.ENOSPC, errno.EDQUOT))
        print(f"symodm: the system refuses to go on ({error.strerror or error}){remedy}", file=sys.stderr)
        return 2
