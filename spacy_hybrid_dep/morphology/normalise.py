"""Two levels of normal form: `clean` keeps spelling, and `fold` drops what writers vary."""

import unicodedata
from functools import lru_cache

import regex

TATWEEL = "\u0640"

_ARABIC_MARKS = r"\u0610-\u061a\u064b-\u065f\u0670\u06d6-\u06dc\u06df-\u06e8\u06ea-\u06ed"
_IGNORED = regex.compile(
    rf"[{_ARABIC_MARKS}\u08d3-\u08ff{TATWEEL}\p{{Cf}}\p{{Cc}}\p{{Variation_Selector}}\s]"
)
_DIGIT = regex.compile(r"\p{Nd}")
_ARABIC_WORD = regex.compile(r"[\u0621-\u063a\u0641-\u064a]+")
_ELONGATION = regex.compile(r"([اوي])\1{2,}")
# Persian and Urdu shapes of Arabic letters, alif wasla, and Arabic number signs.
_STANDARD = str.maketrans("یکہھۀٱ٫٬٪", "يكههةا.,%")
_FOLDED = str.maketrans("أإآى", "اااي")


def letters(text: str) -> str:
    """Remove vowels, tatweel and invisible characters; use standard letters and digits."""
    standard = unicodedata.normalize("NFKC", text).translate(_STANDARD)
    # Composed again, for a hamza mark on what was a Persian yeh.
    bare = _IGNORED.sub("", unicodedata.normalize("NFC", standard))
    return _DIGIT.sub(lambda digit: str(unicodedata.decimal(digit[0], digit[0])), bare)


@lru_cache(maxsize=100_000)
def clean(token: str) -> str:
    """The token's `letters`. Tatweel with no letter to stretch is a dash, and stays."""
    return letters(token) or (TATWEEL if TATWEEL in token else "")


@lru_cache(maxsize=100_000)
def fold(text: str) -> str:
    """Clean, and also drop hamza on alif, the difference of ى and ي, elongation and case."""
    return _ELONGATION.sub(r"\1", clean(text).translate(_FOLDED).lower())


def is_arabic(cleaned: str) -> bool:
    return _ARABIC_WORD.fullmatch(cleaned) is not None


def is_blank(text: str) -> bool:
    """Is there nothing for a model to read: only space, invisible characters or stray marks?"""
    return not clean(text)
