"""From a file's bytes to cells of text: the one place that knows encodings and delimiters."""

import codecs
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from surveys.errors import InputError, listed

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"<stata_dta>", b"$FL2", b"$FL3", b"%PDF", b"\x1f\x8b")
# Signs that bytes are not Windows-1252: a run of accents, a piece of UTF-8, or a byte that it doesn't use.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2-\xc5][\x80-\xbf]|[\x81\x8d\x8f\x90\x9d]")
FORMULA = re.compile(r"'*[=+\-@\t\r]")
_HEADER_WITHIN_ROWS = 30


@dataclass(frozen=True)
class Cells:
    frame: pd.DataFrame  # trimmed text, indexed by the row number that a spreadsheet shows
    notes: list[str]


def read_bytes(path: str | Path) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Can't read {path}: {error.strerror}.") from None


def decode(content: bytes, filename: str) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note where the encoding had to be assumed."""
    if content.startswith(_NOT_TEXT):
        raise InputError(f"{filename} is not a text file. Save it as CSV (UTF-8) and try again.")
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    notes = []
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _NOT_WESTERN.search(content):
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{filename}, line {line}: the text is not UTF-8, and its encoding can't be told. Save it as UTF-8."
            ) from None
        text = content.decode("cp1252")
        notes = [f"{filename} is not UTF-8 and was read as Windows-1252. If accents look wrong, save it as UTF-8."]
    if "\0" in text:
        raise InputError(f"{filename} is not a text file. Save it as CSV (UTF-8) and try again.")
    return re.sub(r"\r+\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a"), notes


def parse_document(content: bytes, filename: str) -> Any:
    """YAML or JSON with every scalar as text, so that `No` and `011` stay as they were typed."""
    text, _ = decode(content, filename)
    if text.lstrip().startswith("{"):
        text = text.replace("\t", " ")  # JSON may be indented with tabs; YAML may not
    try:
        return yaml.load(text, Loader=yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f", line {mark.line + 1}" if mark else ""
        raise InputError(f"{filename}{where}: not valid YAML or JSON ({getattr(error, 'problem', error)}).") from None


def column_name(header: str) -> str:
    return re.sub(r"[\s-]+", "_", header.strip().strip('"').lower())


def read_cells(content: bytes, filename: str, required: Sequence[str]) -> Cells:
    """A delimited table whose header holds the required columns. Titles above it and empty rows are passed over."""
    text, notes = decode(content, filename)
    if not text.strip():
        raise InputError(f"{filename} is empty.")
    try:
        delimiter, header_row, header = _find_header(text, filename, required)
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=False)
        rows = list(itertools.islice(reader, header_row, None))
    except csv.Error as error:
        raise InputError(f"{filename} can't be read as a table ({error}). Look for a quote left open.") from None
    while not header[-1]:
        header.pop()
    if repeated := [name for name, count in Counter(filter(None, header)).items() if count > 1]:
        raise InputError(f"{filename} has two columns called {listed(repeated)}. Rename or remove one.")
    width = len(header)
    for number, row in enumerate(rows, header_row + 1):
        if len(row) > width and any(map(str.strip, row[width:])):
            raise InputError(
                f"{filename}, row {number}: {len(row)} cells under {width} column names. "
                f"Put quotes round any cell that holds {delimiter!r}."
            )
        if len(row) != width:
            row[:] = (row + [""] * width)[:width]
    frame = pd.DataFrame(rows, columns=header, index=range(header_row + 1, header_row + 1 + len(rows)), dtype=object)
    frame = frame[list(filter(None, header))].map(_as_typed).astype(object)
    return Cells(frame[(frame != "").any(axis=1)], notes)


def _as_typed(cell: str) -> str:
    """Trimmed, and without the apostrophe that keeps a spreadsheet from running text as a formula."""
    cell = cell.strip()
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def _find_header(text: str, filename: str, required: Sequence[str]) -> tuple[str, int, list[str]]:
    candidates = []
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text[:100_000]), delimiter=delimiter, skipinitialspace=True)
        for number, row in enumerate(itertools.islice(reader, _HEADER_WITHIN_ROWS), 1):
            candidates.append((delimiter, number, [column_name(cell) for cell in row]))
    best = max(candidates, key=lambda found: (len(set(required) & set(found[2])), -found[1], len(found[2])))
    if missing := [name for name in required if name not in best[2]]:
        raise InputError(
            f"{filename} has no column called {listed(missing)}. It needs {listed(required)}; "
            f"its header holds {listed(name[:40] for name in best[2]) or 'nothing'}."
        )
    return best
