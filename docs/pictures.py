"""Draw the pictures of the manual. Each is the `ax` that the examples above it in its page have left."""

import doctest
import re
import warnings
from contextlib import redirect_stdout
from pathlib import Path

ROOT = Path(__file__).parent.parent
#: `make calibrate` draws this one.
OTHERS = {"coverage.png"}


def draw(page: Path) -> None:
    names, parts = {}, re.split(r"^!\[.*\]\((.*)\)$", page.read_text(encoding="utf-8"), flags=re.M)
    for text, picture in zip(parts[::2], parts[1::2]):
        if picture not in OTHERS:
            for example in doctest.DocTestParser().get_examples(text):
                with redirect_stdout(None):
                    exec(example.source, names)
            names["ax"].figure.savefig(page.parent / picture, dpi=100, metadata={"Software": None})


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for path in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        draw(path)
