"""The one place where users' files are decoded."""

import codecs
import io
import math
import re
import sys
from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import Path

STANDARD_INPUT = "-"
LONGEST_LINE = 10_000_000

_SAMPLE_BYTES = 1 << 16
# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = {"cp1256": "Windows-1256", "iso8859-6": "ISO-8859-6"}
# Rough shares of Arabic text. Enough to tell a right decoding from a wrong one.
_SHARES = {
    letter: share
    for letters, share in (
        ("ال", 0.125),
        ("يمونرت", 0.055),
        ("بةعدهسفقكأ", 0.026),
        ("حجشطصىخإضزثذغءئ،", 0.008),
        ("ظؤآ؛؟«»“”’–—…\u00a0\u064e\u064f\u0650\u0651\u0652\u064b", 0.002),
        ("ـ\u064c\u064d\u200e\u200fپچژگ", 0.0004),
    )
    for letter in letters
}
_FOREIGN_SHARE = 0.00002
_PLAUSIBLE, _DECISIVE = math.log(0.004), 6.0
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x19]")


class EncodingError(ValueError):
    """A file is not text, or its encoding cannot be told."""

    line = 0


def display_name(path: str | Path) -> str:
    return "standard input" if path == STANDARD_INPUT else str(path)


def read_text(path: str | Path, encoding: str | None = None) -> str:
    return "".join(line + "\n" for line in read_lines(path, encoding))


def read_lines(path: str | Path, encoding: str | None = None) -> Iterator[str]:
    """The lines of a file as they arrive, whatever ends them.

    `encoding` is for a file that is not Unicode: one run may mix such files with UTF-8 ones.
    """
    if encoding:
        try:
            b"a".decode(encoding, "ignore")
        except LookupError:
            raise EncodingError(f"there is no text encoding called '{encoding}'") from None
    name, number, line = display_name(path), 1, ""
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    source = sys.stdin.fileno() if path == STANDARD_INPUT else path
    with open(source, "rb", closefd=path != STANDARD_INPUT) as binary:
        try:
            for text in _decode(binary, encoding):
                *whole, line = (line + line_ends.decode(text)).split("\n")
                for finished in whole:
                    yield _checked(finished)
                    number += 1
                if len(line) > LONGEST_LINE:
                    raise EncodingError(f"the line is over {LONGEST_LINE:,} characters long")
            if line_ends.decode("", final=True) or line:
                yield _checked(line)
        except EncodingError as error:
            error.args, error.line = (f"{name}, line {number}: {error}",), number
            raise


def _checked(line: str) -> str:
    if "\0" in line:
        raise EncodingError("this is binary data, not text")
    # Files that were joined keep their marks. DOS ended a file with Ctrl-Z.
    return line.removeprefix("\ufeff").removesuffix("\x1a")


def _decode(binary: io.BufferedReader, fallback: str | None) -> Iterator[str]:
    chunks = iter(partial(binary.read1, _SAMPLE_BYTES), b"")
    sample = b""
    for sample in chunks:
        # ASCII reads the same in every candidate, so the choice can wait.
        if not sample.isascii() or _BINARY.search(sample):
            break
        yield sample.decode("ascii")
    else:
        return
    if _BINARY.search(sample) or not _is_surely_utf8(sample):
        sample += binary.read(_SAMPLE_BYTES)
    encoding = _detect(sample, fallback)
    decoder = codecs.getincrementaldecoder(encoding)()
    for chunk in chain([sample], chunks, [b""]):
        try:
            yield decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            yield error.object[: error.start].decode(encoding, "replace")
            problem = f"byte 0x{error.object[error.start]:02x} is not {encoding} like the rest"
            raise EncodingError(f"{problem}: the file is damaged or mixes encodings") from None


def _is_surely_utf8(sample: bytes) -> bool:
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(sample)
    wide = sum(not character.isascii() for character in text)
    # Text in a code page has next to no valid sequences, so a few bad bytes are damage.
    return wide > 0 and text.count("\ufffd") <= wide // 4


def _detect(sample: bytes, fallback: str | None) -> str:
    for mark, encoding in _MARKS.items():
        if sample.startswith(mark):
            return encoding
    if _BINARY.search(sample):
        # Unmarked UTF-16: every other byte is 0 for Latin, 6 for Arabic, or 0x20 for punctuation.
        for encoding, high in (("utf-16-le", sample[1::2]), ("utf-16-be", sample[::2])):
            is_text = b"\0\0\0" not in sample and high.strip(b" ")
            if is_text and sum(map(high.count, (0, 6, 0x20, 0xFE))) > 0.9 * len(high):
                return encoding
        if len(_BINARY.findall(sample)) > len(sample) / 50 or b"\0" in sample:
            return fallback if fallback and "utf" in fallback.lower() else _refuse_binary()
    if sample.isascii() or _is_surely_utf8(sample):
        return "utf-8"
    return fallback or _choose_code_page(sample)


def _refuse_binary() -> str:
    raise EncodingError("this is binary data, not text")


def _choose_code_page(sample: bytes) -> str:
    readings = {name: sample.decode(name, "replace") for name in _CODE_PAGES}
    scores = {name: _likelihood(text) for name, text in readings.items() if "\ufffd" not in text}
    best, *others = sorted(scores, key=scores.__getitem__, reverse=True)
    if scores[best] < _PLAUSIBLE * sum(byte > 127 for byte in sample):
        raise EncodingError(
            "this is not UTF-8, UTF-16 or Arabic in a code page: name its encoding with --encoding"
        )
    for other in others:
        if readings[other] != readings[best] and scores[best] - scores[other] < _DECISIVE:
            raise EncodingError(
                f"the encoding is ambiguous, {' or '.join(_CODE_PAGES.values())}: "
                f"say which with --encoding {' or --encoding '.join(_CODE_PAGES)}"
            )
    return best


def _likelihood(text: str) -> float:
    # An accented Latin letter reads as an Arabic one in the middle of a Latin word.
    text = re.sub("(?<=[a-zA-Z])[^\0-\x7f](?=[a-zA-Z ]|$)", "\ufffd", text)
    return sum(math.log(_SHARES.get(c, _FOREIGN_SHARE)) for c in text if not c.isascii())
