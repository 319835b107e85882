"""Two levels of normal form: `clean` keeps spelling, and `fold` drops what writers vary."""

import re
import unicodedata
from collections.abc import Iterable

import regex

from ..memo import Memo
from ..strings import is_arabic as is_arabic

TATWEEL = "\u0640"

_ARABIC_MARKS = r"\u0610-\u061a\u064b-\u065f\u0670\u06d6-\u06dc\u06df-\u06e8\u06ea-\u06ed"
_IGNORED = regex.compile(
    rf"[{_ARABIC_MARKS}\u08d3-\u08ff{TATWEEL}\p{{Cf}}\p{{Cc}}\p{{Variation_Selector}}\s]"
)
_DIGIT = regex.compile(r"\p{Nd}")
# Nothing in these changes under NFKC but the order of the vowels.
_PLAIN_WORD = re.compile(r"[\u0621-\u063a\u0641-\u0652\u0670!-~،]+")
_VOWELS = re.compile(r"[\u064b-\u0652\u0670]")
_ELONGATION = re.compile(r"([اوي])\1{2,}")
_NOT_ZERO = re.compile("[1-9]")
# Persian and Urdu shapes of Arabic letters, alif wasla, and Arabic number signs.
_STANDARD = str.maketrans("یکہھۀٱ٫٬٪", "يكههةا.,%")


def letters(text: str) -> str:
    """Remove vowels, tatweel and invisible characters; use standard letters and digits."""
    if is_arabic(text):
        return text
    if _PLAIN_WORD.fullmatch(text):
        return _VOWELS.sub("", text)
    standard = unicodedata.normalize("NFKC", text).translate(_STANDARD)
    # Composed again, for a hamza mark on what was a Persian yeh.
    bare = _IGNORED.sub("", unicodedata.normalize("NFC", standard))
    return _DIGIT.sub(lambda digit: str(unicodedata.decimal(digit[0], digit[0])), bare)


def _clean(token: str) -> str:
    return letters(token) or (TATWEEL if TATWEEL in token else "")


def _fold(text: str) -> str:
    bare = clean(text).replace("أ", "ا").replace("إ", "ا").replace("آ", "ا").replace("ى", "ي")
    is_long = "ااا" in bare or "ووو" in bare or "ييي" in bare
    folded = _ELONGATION.sub(r"\1", bare) if is_long else bare
    return folded if is_arabic(folded) else folded.lower()


clean = Memo(_clean, 20_000).__getitem__
"""The token's `letters`. Tatweel with no letter to stretch is a dash, and stays."""
fold = Memo(_fold, 20_000).__getitem__
"""Clean, and also drop hamza on alif, the difference of ى and ي, elongation and case."""


def without_digits(folded: str) -> str:
    """With 0 for each digit."""
    return folded if folded.isalpha() else _NOT_ZERO.sub("0", folded)


def vector_form(word: str) -> str:
    return without_digits(fold(word))


def respell(words: Iterable[str], final_yeh: str) -> list[str]:
    """As a hasty writer has them: no hamza on alif, and this one letter for a final ى or ي."""
    bare = (fold(word) if is_arabic(clean(word)) else word for word in words)
    return [word[:-1] + final_yeh if word.endswith("ي") else word for word in bare]


def is_blank(text: str) -> bool:
    """Is there nothing for a model to read: only space, invisible characters or stray marks?"""
    return not clean(text)
