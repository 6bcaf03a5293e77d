"""Plots. Each function takes `ax=`, labels the axes, and returns them. They need the extra ``symodm[plot]``.

Other keywords, such as `label=` and `color=`, go to the main curve, as in matplotlib's `plot`.
"""

from ._plots.borel_plots import borel_plane
from ._plots.evidence_plot import approximants
from ._plots.plane_plots import cut, domain, zeros
from ._plots.ratio_plot import ratios
from ._plots.rho_plots import approximant, polynomial, rho_law
from ._plots.sum_plots import errors, function

__all__ = [
    "approximant",
    "approximants",
    "borel_plane",
    "cut",
    "domain",
    "errors",
    "function",
    "polynomial",
    "ratios",
    "rho_law",
    "zeros",
]
