"""Rerunning a paper's replication on other numbers than the printed ones."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np

from invlib._replication.paper import Paper
from invlib._replication.steps import file_stem
from invlib.audit.printed import is_number, like, read_printed
from invlib.papers import find
from tests.support import audit_of


def audit_with(key, retype):
    """The audit of a paper whose every testable number is `retype(printed, recomputed)`."""
    real = audit_of(key)
    with TemporaryDirectory() as scratch:
        folder = shutil.copytree(find(key).folder, Path(scratch, key))
        for source, table in real.tables.items():
            path = folder / "published" / f"{file_stem(source)}.csv"
            printed = read_printed(path)
            for cell in real.numbers.query("source == @source and verdict != 'untestable'").itertuples():
                recomputed = table.recomputed.at[cell.row, cell.quantity]
                printed.at[cell.row, cell.quantity] = retype(cell.printed, recomputed)
            printed.to_csv(path, encoding="utf-8")
        with patch.object(Paper, "folder", folder):
            return find(key).audit()


def moved_by_chance(key, seed):
    """Move one number in twenty by 0.2% to 2%. Returns the moved ones that then differ from ours."""
    random = np.random.default_rng(seed)

    def retype(printed, _):
        if not (is_number(printed) and "." in printed) or random.random() > 0.05:
            return printed
        return like(printed, float(printed) * (1 + random.uniform(0.002, 0.02) * random.choice([-1, 1])))

    numbers = audit_with(key, retype).numbers
    return numbers[(numbers.printed != audit_of(key).numbers.printed) & (numbers.verdict == "mismatch")]
