"""The releases, and the folders from which they are run."""

import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

RELEASES = {
    "0.1.0": "03a7b59",
    "0.2.0": "67a91ef",
}

ROOT = next(folder for folder in Path(__file__).resolve().parents if (folder / "pyproject.toml").exists())
CACHE = ROOT / ".releases"


class CannotCompare(Exception):
    """The comparison itself has failed, which says nothing of the candidate."""


class Tree(NamedTuple):
    """A folder that holds the package. The working tree has no commit."""

    name: str
    folder: Path
    commit: str | None


WORKING_TREE = Tree("the working tree", ROOT, None)


def release(version: str) -> Tree:
    return from_git(RELEASES[version], version)


def from_git(revision: str, name: str) -> Tree:
    found = _git("rev-parse", "--verify", "--quiet", "--end-of-options", f"{revision}^{{commit}}")
    if found.returncode:
        raise CannotCompare(f"git has no commit {revision} here. In a shallow clone, run `git fetch --unshallow`")
    commit = found.stdout.decode().strip()
    folder = CACHE / commit
    if not folder.exists():
        CACHE.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as scratch:  # so that half a tree is never taken for a whole one
            (unpacked := Path(scratch, "tree")).mkdir()
            archive = _git("archive", commit, check=True).stdout
            subprocess.run(["tar", "-x", "-C", unpacked], input=archive, check=True)
            unpacked.rename(folder)
    return Tree(name, folder, commit)


def _git(*arguments: str, check: bool = False) -> subprocess.CompletedProcess:
    return subprocess.run(["git", "-C", ROOT, *arguments], capture_output=True, check=check)
