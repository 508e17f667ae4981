"""How large a table may be."""

from invlib._core.errors import InputError

PRINTED_CELLS = "cells in a table from a paper"
LIMITS = {
    "bytes": 500_000_000,
    "bytes when unpacked": 1_500_000_000,
    "times its size when unpacked": 100,
    "rows": 2_000_000,
    "columns": 1_000,
    "cells": 50_000_000,
    # A table from a paper: one that is checked, or is in HTML, LaTeX, Markdown or copied text.
    PRINTED_CELLS: 50_000,
    "bytes of printed text": 20_000_000,
}


def within(count: int, what: str) -> None:
    """Raise if `count` is past the limit on `what`."""
    if count > LIMITS[what]:
        raise InputError(f"the file is over the limit of {LIMITS[what]:,} {what}; split it into smaller ones")
