"""Bytes of text in any encoding, as UTF-8 with plain line ends."""

import codecs
import re

from matcorr_core.errors import InputError
from matcorr_core.readers.formats.grid import NoTableError
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.vocabulary import field_of, role_of

#: The encodings to choose from when text is neither Unicode nor Western European.
_OTHER_SCRIPTS = ("gb18030", "big5", "cp932", "cp949", "cp1251", "cp1253")
ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "mac-roman", *_OTHER_SCRIPTS)
#: Each East Asian code page keeps its everyday letters and marks in one block. Korean's lies within Chinese's, so it
#: comes first: Chinese text seldom stays inside it, and Korean text always does.
_EVERYDAY = {
    "cp949": re.compile(rb"[\xa1\xb0-\xc8][\xa1-\xfe]"),
    "gb18030": re.compile(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
    "big5": re.compile(rb"[\xa1\xa4-\xc6].", re.DOTALL),
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98].", re.DOTALL),
}
_MOSTLY, _HEADER_LINES = 0.85, 5
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 65_536
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_FOREIGN_WORD = re.compile(rb"[A-Za-z ]{0,20}[\x80-\xff][ @-\xff]{0,60}")
#: Three letters in a row outside ASCII, or two of Shift JIS, whose second bytes can be ASCII.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{3}|([\x81-\x9f][@-\xfc]){2}")


def as_utf8(data: bytes, encoding: str | None, report: FileReport) -> bytes:
    """``data`` as UTF-8. A code page cannot be told for certain, so a guessed one is noted with a word to check."""
    encoding = encoding or _unicode_encoding(data)
    if encoding is None:
        _refuse_binary(data, report.name)
        encoding = _code_page(data)
        data = _recoded(data, encoding, report.name)
        word = _FOREIGN_WORD.search(data)
        shown = word[0].decode(errors="ignore").strip() if word else ""
        report.note(f'The text was read as {encoding}. If "{shown}" looks wrong, choose another encoding.')
    elif encoding != "utf-8" or not _is_utf8(data):
        data = _recoded(data, encoding, report.name)
    _refuse_binary(data, report.name)
    report.guess("encoding", encoding, ENCODINGS)
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.replace(b"\0", b"")


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > 0.4 * len(start) and 0 not in start[1 - offset :: 2]:
            return encoding
    return "utf-8" if _is_utf8(data) else None


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _code_page(data: bytes) -> str:
    """Western European where accents stand among plain letters, which statistical detectors often miss.

    They also need more text than a header has. So a known word of the header decides first, then everyday letters.
    """
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 20, 0) if first else 0
    words = b"\n".join(dict.fromkeys(_FOREIGN_WORD.findall(data[start : start + 4 * _SAMPLE_BYTES])))
    text = words.decode(errors="replace")
    if sum(letter > "\x7f" for letter in text) > 2 * text.count("\ufffd") or not _OTHER_SCRIPT.search(words):
        return "cp1252"
    first_lines = b"\n".join(data[:_SAMPLE_BYTES].splitlines()[:_HEADER_LINES])
    for encoding in _OTHER_SCRIPTS:
        cells = re.split(r"[\s,;|\"]+", first_lines.decode(encoding, "replace"))
        if any(role_of(cell) or field_of(cell) for cell in cells if cell and min(cell) > "\x7f" and cell.isalpha()):
            return encoding
    everyday = max(_EVERYDAY, key=lambda encoding: _everyday_share(words, encoding))
    if _everyday_share(words, everyday) >= _MOSTLY:
        return everyday
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=list(_OTHER_SCRIPTS)).best()
    return best.encoding if best else "cp1252"


def _everyday_share(words: bytes, encoding: str) -> float:
    """The share of the letters outside ASCII that are in everyday use, if ``words`` are in this encoding."""
    letters = [letter for letter in words.decode(encoding, "replace") if letter > "\x7f"]
    everyday = [letter for letter in letters if _EVERYDAY[encoding].fullmatch(letter.encode(encoding, "ignore"))]
    return len(everyday) / len(letters)


def _recoded(data: bytes, encoding: str, name: str) -> bytes:
    try:
        if encoding == "cp1252":
            # Files pasted together from several programs mix UTF-8 with single Western bytes.
            text = data.decode(errors="surrogateescape")
            stray = {0xDC00 + byte: bytes([byte]).decode(encoding, "replace") for byte in range(128, 256)}
            return text.translate(stray).encode()
        return data.decode(encoding).encode()
    except LookupError as error:
        raise InputError(f"There is no encoding called {encoding}. Choose from {', '.join(ENCODINGS)}.") from error
    except UnicodeError as error:
        raise InputError(
            f"{name} is not {encoding} text, or is cut short. Choose another encoding, or save it as CSV UTF-8."
        ) from error


def _refuse_binary(data: bytes, name: str) -> None:
    sample = data[:_SAMPLE_BYTES]
    if len(_CONTROL.findall(sample)) > 0.02 * len(sample) or sample.startswith((b"%PDF", b"\x80\x04", b"\x80\x05")):
        raise NoTableError(f"{name} is not a table. Load a CSV, text, Excel, Parquet or zip file.")
