"""`symodm reproduce`: the report, with the printed values beside ours, and the figures."""

from pathlib import Path

from .._plots.axes import FIGURE_SIZE, require_matplotlib
from .._runtime.atomic_write import write_atomically
from .._runtime.errors import SymodmError
from .._runtime.progress import progress
from .claim import Claim
from .claims import SECTIONS
from .figures import FIGURES

_INTRODUCTION = """# The paper, recomputed

J. Zinn-Justin and U. D. Jentschura, *Order-dependent mappings: strong coupling behaviour from weak coupling
expansions in non-Hermitian theories*, arXiv:1006.4748.

{summary}

A decimal agrees if it is within one unit of its last place, since the paper sometimes cuts and sometimes rounds.
"Agrees within" marks a figure that rests on a fit whose details the paper does not give, or on an extrapolation.
"""


def reproduce(folder: str) -> int:
    """Write report.md and the figures. The status is 1 if a value disagrees with the corrected paper."""
    matplotlib, out = require_matplotlib(), Path(folder).expanduser()
    try:
        out.mkdir(parents=True, exist_ok=True)
        for number, (_, draw) in enumerate(progress(FIGURES, "figures"), 1):
            figure = matplotlib.figure.Figure(FIGURE_SIZE, layout="constrained")
            draw(figure)
            figure.savefig(out / _figure_name(number), dpi=130)
    except OSError as error:
        raise SymodmError(f"cannot write to {folder} ({error.strerror}): choose another folder") from None
    sections = {title: list(claims()) for title, claims in progress(SECTIONS.items(), "claims")}
    claims = [claim for section in sections.values() for claim in section if claim.comparable]
    failed = [claim for claim in claims if not claim.agrees]
    summary = (
        f"{len(claims)} values: {len(claims) - len(failed)} agree with the corrected paper, and {len(failed)} do not. "
        f"{sum(bool(claim.right) for claim in claims)} are misprints in the paper."
    )
    pictures = (
        f"![Figure {n}]({_figure_name(n)})\n\n**Figure {n}.** {caption}\n" for n, (caption, _) in enumerate(FIGURES, 1)
    )
    parts = [
        _INTRODUCTION.format(summary=summary),
        *map(_section, sections, sections.values()),
        "## Figures\n",
        *pictures,
    ]
    write_atomically(out / "report.md", "\n".join(parts))
    for claim in failed:
        print(f"DISAGREES: {claim.what}: expected {claim.right or claim.printed}, found {claim.shown}")
    print(f"{summary}\nThe report is {out / 'report.md'}")
    return int(bool(failed))


def _figure_name(number: int) -> str:
    return f"figure-{number:02}.png"


def _section(title: str, claims: list[Claim]) -> str:
    rows = (
        f"| {claim.what.replace('|', '&#124;')} | {claim.printed} | {claim.shown} | {claim.verdict} |\n"
        for claim in claims
    )
    return f"## {title}\n\n| quantity | printed | ours | verdict |\n|---|---|---|---|\n{''.join(rows)}"
