"""The paper's twelve figures. Each function draws on an empty matplotlib figure."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

from .._analysis.convergence import fit_error, fit_rho
from .._numbers.coupling import oo
from .._plots.axes import DOTS, axes
from .._plots.plane_plots import cut
from .._plots.rho_plots import polynomial
from .._reference.spectrum import energy
from .._series.series import Series
from .study import CUBIC, INTEGRAL, deltas, instanton, law, odm, on_the_cut

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _mapping(figure: Figure) -> None:
    left, right = figure.subplots(1, 2, width_ratios=(2, 3))
    ax = axes(left, "Re $g$", "Im $g$")
    ax.axvspan(-1, 1, alpha=0.12)
    ax.plot([-1, 0], [0, 0], linewidth=3, label="the cut")
    ax.plot([0, 1], [0, 0], label="$g > 0$")
    ax.set(xlim=(-1, 1), ylim=(-1, 1), xticks=[0], yticks=[0])
    ax.legend(fontsize="small")
    cut("3/2", ax=right)


def _polynomial(s: Series, k: int, derivative: bool, figure: Figure) -> None:
    polynomial(s, k, derivative, tau=(0, 5.5), ax=figure.subplots())


def _zeros_law(s: Series, order: int, x_label: str, figure: Figure) -> None:
    fit, ax = fit_rho(s, order), axes(figure.subplots(), x_label, r"$k\,\mathrm{Re}\,\rho_k/A$")
    averaged = [(((j + k) / 2) ** -fit.exponent, (a + b) / 2) for (j, a), (k, b) in pairwise(fit.points)]
    ax.plot(*zip(*averaged), label="zeros of $P'_k$, odd–even averaged", **DOTS)
    ax.plot([0, averaged[0][0]], [float(fit.mu), fit(fit.points[0][0] + 0.5)], label=rf"fit: $\mu$ = {fit.mu}")
    ax.set_xlim(left=0)
    ax.legend()


def _rate(figure: Figure) -> None:
    ax, delta = axes(figure.subplots(), "$1/k$", r"$(\delta_k/\delta_{19})^{1/(k-19)}$"), deltas("asymptotic")
    orders = range(24, 61)
    ax.plot([1 / k for k in orders], [(delta[k] / delta[19]) ** (1 / (k - 19)) for k in orders], label="ODM", **DOTS)
    ax.axhline(0.775, color="C1", label="saddle points: 0.775")
    ax.set(xlim=(0, None), ylim=(0.4, 1.1))
    ax.legend()


def _oscillation(figure: Figure) -> None:
    ax = axes(figure.subplots(), "$k^{-2/5}$", r"$E_{0,k}/g^{1/5}$ at $g = \infty$")
    steps, limit, fit = odm(oo).history[19:], float(energy(3, oo)), fit_error(CUBIC, rho=law, order=55)
    ax.plot(
        [step.order**-0.4 for step in steps], [float(step.average) for step in steps], label="odd–even average", **DOTS
    )
    orders = [19 + j / 8 for j in range(8 * 70)]
    ax.plot([k**-0.4 for k in orders], [limit + fit(k) for k in orders], linewidth=1, label="fit")
    ax.axhline(limit, color="black", linewidth=0.8, label="Schrödinger equation")
    ax.ticklabel_format(useOffset=False)
    ax.legend()


def _imaginary_part(figure: Figure) -> None:
    ax, results = axes(figure.subplots(), "$-g$", r"$-\ln\,\mathrm{Im}\,E_0(g)$"), on_the_cut()
    ax.semilogx([-g for g in results], [-math.log(r.value.imag) for r in results.values()], label="55 orders", **DOTS)
    weak, strong = [g for g in results if g > -2.5], [g for g in results if g < -1]
    ax.plot([-g for g in weak], [-math.log(instanton(g)) for g in weak], label="instanton formula")
    height = float(energy(3, oo)) * math.sin(math.pi / 5)
    ax.plot([-g for g in strong], [-math.log(height * (-g) ** 0.2) for g in strong], label="strong coupling")
    ax.legend()


FIGURES: list[tuple[str, Callable[[Figure], None]]] = [
    ("The cut in g, and its image in λ.", _mapping),
    ("P_30 of the integral.", partial(_polynomial, INTEGRAL, 30, False)),
    ("The derivative of P_30 of the integral.", partial(_polynomial, INTEGRAL, 30, True)),
    ("P_60 of the integral.", partial(_polynomial, INTEGRAL, 60, False)),
    ("The derivative of P_60 of the integral.", partial(_polynomial, INTEGRAL, 60, True)),
    ("The zeros of the integral approach their limit.", partial(_zeros_law, INTEGRAL, 60, "$1/k$")),
    ("The rate of convergence for the integral.", _rate),
    ("P_55 of the oscillator.", partial(_polynomial, CUBIC, 55, False)),
    ("The derivative of P_55 of the oscillator.", partial(_polynomial, CUBIC, 55, True)),
    ("The zeros of the oscillator, with the free fit.", partial(_zeros_law, CUBIC, 55, "$k^{-2/5}$")),
    ("The strong-coupling limit converges with oscillations.", _oscillation),
    ("The imaginary part on the negative axis.", _imaginary_part),
]
