"""The options of every command that reads a table. They settle what a file leaves open."""

from typing import Annotated

import typer

_PANEL = "If the file is ambiguous"

SheetOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The sheet of a workbook, or the number of a table on a page.",
        rich_help_panel=_PANEL,
    ),
]
EncodingOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="The code page, such as cp1251.", rich_help_panel=_PANEL)
]
DecimalOption = Annotated[
    str | None,
    typer.Option(metavar="point|comma", help="The decimal mark in 1.234 or 1,234.", rich_help_panel=_PANEL),
]
