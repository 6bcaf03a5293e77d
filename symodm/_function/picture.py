"""The picture of a function that a notebook shows."""

import io
from collections.abc import Sequence
from importlib.util import find_spec

import numpy as np

from .._numbers.uncertainty import CONFIDENCE
from .half_axis import HalfAxis

#: An axis whose ends are in a higher ratio is logarithmic.
_WIDEST = 300


def as_png(rays: Sequence[HalfAxis], derivative: int) -> bytes | None:
    """The function with its band, and below it the error itself. None without matplotlib."""
    if not find_spec("matplotlib"):
        return None
    from matplotlib.figure import Figure

    figure = Figure((6, 4.2), layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    is_wide = len(rays) == 1 and rays[0].places[-1] > _WIDEST * rays[0].places[0]
    for ray in rays:
        start, stop = ray.places[0] if is_wide else ray.pieces[0].low, ray.places[-1]
        r = np.geomspace(start, stop, 400) if is_wide else np.linspace(start, stop, 400)
        with np.errstate(all="ignore"):
            g, values, errors = ray.sign * r, ray.values(r), ray.error(r, CONFIDENCE)
        parts = {"Re": values.real, "Im": values.imag} if np.iscomplexobj(values) else {"": values}
        for i, (name, part) in enumerate(parts.items()):
            above.plot(g, part, color=f"C{i}", label=name or None)
            above.fill_between(g, part - errors, part + errors, color=f"C{i}", alpha=0.25, linewidth=0)
        if len(parts) > 1:
            above.legend()
        below.semilogy(g, errors, color="grey")
    if is_wide:
        above.set_xscale("symlog", linthresh=rays[0].places[0]) if rays[0].sign < 0 else above.set_xscale("log")
    above.set_ylabel(f"$E^{{({derivative})}}(g)$" if derivative else "$E(g)$")
    below.set(xlabel="$g$", ylabel="error (99%)")
    figure.savefig(stream := io.BytesIO(), format="png")
    return stream.getvalue()
