"""From the bytes of a file to clean text.

No library guesses the encoding: a table has too few letters for their statistics, and they guess wrongly.
"""

import codecs
import re
import unicodedata

from invlib._core.errors import InputError

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"""<(?:meta[^>]*charset|\?xml[^>]*encoding)=["']?([\w-]+)""", re.IGNORECASE)
_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u205f]")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2064\ufeff\ud800-\udfff]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_NOT_WESTERN = re.compile(
    rb"""(?=[\x80-\xff])(?:
      [\x81\x83\x8d\x8f\x90\x9d]                    # bytes that Windows-1252 lacks, and its florin sign
    | [\xa1-\xff]{2}[\xc0-\xff] | [\xc0-\xff]{2}[\xa1-\xba\xbc-\xbf]  # a word in another script
    | (?<![^\n,;\t])[\xc0-\xff]{1,2}(?![^\r\n,;\t])  # a cell that is one such letter, as a Greek symbol is
    | [\xc2-\xc5\xce\xcf][\x80-\xbf] | \xe2[\x80-\xbf]{2}  # UTF-8
    | (?<=[a-z])[\x82\x8a\x8c\x8e\xc0-\xd6]          # a capital or a low quote inside a word: DOS or Mac
    | [\xaf\xb3\xb9\xbe][a-z\xe0-\xff] | (?<=[a-z])[\xb9\xbe\xbf]  # a sign inside a word: Central European
    )""",
    re.VERBOSE,
)


def clean(text: str) -> str:
    """`text` with one kind of space and of line end, accents composed, and nothing invisible."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", _SPACES.sub(" ", text)))
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").removesuffix("\x1a")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text of a file, by its byte-order mark, else `encoding`, else as Unicode or Western European."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data[:4096])
    start = data[:4096] if encoding is None else b""
    if (
        len(_CONTROL.findall(start.replace(b"\0", b"").decode("latin-1"))) > len(start) / 50
    ):  # more than strays
        raise InputError("this is not text or an xlsx workbook; save the table as CSV, TSV or xlsx")
    try:
        return clean(data.decode(encoding or "utf-8"))
    except UnicodeDecodeError as error:
        if encoding:
            line = len(re.findall("\r\n?|\n", data[: error.start].decode(encoding, "replace"))) + 1
            raise InputError(
                f"line {line} is not valid {encoding}; retype it, or save the file again as UTF-8"
            ) from None
        line = len(data[: error.start + 1].splitlines())
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; try one such as cp1250, cp1251 or gbk") from None
    if declared := _DECLARED.search(start):  # tried after UTF-8, since editors convert a page and leave this
        return decode(data, declared[1].decode(), notes)
    if _NOT_WESTERN.search(data):
        raise InputError(
            f"line {line} is not UTF-8, and the file does not read as Windows-1252 either. Save it as UTF-8, "
            "or name its code page with --encoding, such as cp1250, cp1251, cp1253, cp932 or gbk"
        )
    notes.append("read as Windows-1252; if letters look wrong, name the code page with --encoding")
    return clean(data.decode("cp1252"))


def _unmarked_utf16(start: bytes) -> str | None:
    """In UTF-16, every other byte of digits and separators is zero."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 8:  # a quarter of the characters, which stray zeros never reach
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
