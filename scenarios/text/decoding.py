"""The one place where users' files become bytes and text."""

import codecs
import re
import unicodedata
from pathlib import Path

from des_model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874, 932, 936, 949, 950)]
_TIDY = {**dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f"), " "), 0xFEFF: "", 0x200B: "", 0x2212: "-"}


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's bytes. It is refused if it has more than `limit`."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None
    if len(data) > limit:
        raise InputError(f"{path}: is past the limit of {limit // 1_000_000} MB; cut it down to what is needed")
    return data


def read_text(path: Path, limit: int) -> tuple[str, list[str]]:
    """A file's text with plain spaces and line ends, and a note if its encoding had to be guessed."""
    return decode(read_bytes(path, limit), str(path))


def decode(data: bytes, name: str, encoding: str | None = None, option: str | None = None) -> tuple[str, list[str]]:
    """`option` is how the user can give the `encoding`, where there is a way."""
    fix = "save it as UTF-8" + (f", or name its encoding with {option}" if option else "")
    text, notes = (_as_told(data, name, encoding), []) if encoding else _as_found(data, name, fix)
    if "\0" in text:
        raise InputError(f"{name}: is not a text file; save it as UTF-8 text")
    return tidy(text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")), notes


def _as_told(data: bytes, name: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}:{line}: is not in the encoding {encoding}; name another, or save it as UTF-8"
        ) from None
    except (LookupError, ValueError):
        raise InputError(f'{name}: no encoding "{encoding}"; name one such as cp1252, gbk or shift_jis') from None


def _as_found(data: bytes, name: str, fix: str) -> tuple[str, list[str]]:
    declared = _declared_encoding(data)
    try:
        return data.decode(declared or "utf-8"), []
    except UnicodeDecodeError as error:
        if declared:
            raise InputError(f"{name}: starts as {declared} but is damaged; {fix}") from None
        if _mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(f"{name}:{line}: this line is not UTF-8, though others seem to be; {fix}") from None
    if (page := _code_page(data)) is None:
        raise InputError(f"{name}: its encoding cannot be detected; {fix}")
    return data.decode(page), [f"{name} is not UTF-8 and was read as {page}; if names look wrong, {fix}."]


def tidy(text: str) -> str:
    """Make text that looks the same compare the same."""
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_TIDY))


def _declared_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows as a zero beside every Latin letter.
    even = data[0:2000:2].count(0)
    odd = data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 8 and max(even, odd) > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _mostly_utf8(data: bytes) -> bool:
    """Read as a code page, such a file would have its good names garbled."""
    letters = [letter for letter in data[:1_000_000].decode(errors="replace") if not letter.isascii()]
    return 2 * letters.count("\ufffd") <= len(letters) > 0 and any(map(_is_utf8_word, data[:1_000_000].split()))


def _is_utf8_word(word: bytes) -> bool:
    """Two-byte code pages pass for UTF-8 in places, but seldom for a whole word."""
    return not word.isascii() and any(
        not part.isascii() and _decodes(part, "utf-8") for part in re.split(b"[,;]", word)
    )


def _code_page(data: bytes) -> str | None:
    if _reads_as_western(data):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(word for word in data[:1_000_000].split() if not word.isascii())
    for sample in (words, data):
        for guess in from_bytes(sample, cp_isolation=_CODE_PAGES):
            if _decodes(data, guess.encoding):
                return guess.encoding
    return "cp1252" if _decodes(data, "cp1252") else None


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _reads_as_western(data: bytes) -> bool:
    """A few accents among Latin letters are too little for a detector, which then guesses wildly."""
    if not _decodes(data, "cp1252"):
        return False
    text = data[:1_000_000].decode("cp1252")
    words = [word for word in text.split() if not word.isascii() and len(word) > 2]
    accents = [letter for word in words for letter in word if not letter.isascii()]
    mostly_plain = len(accents) <= sum(map(len, words)) * 0.4
    return mostly_plain and all(letter.isalpha() or letter in "–—‘’“”«»°€§·×…©®" for letter in accents)
