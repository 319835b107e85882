"""The token extensions. Their values are plain data in `doc.user_data`, so Docs serialise."""

from typing import Any

from spacy.tokens import Doc, Token

ANALYSIS = "analysis"
CONTINUES_WORD = "continues_word"

for _name, _default in ((ANALYSIS, None), (CONTINUES_WORD, False)):
    if not Token.has_extension(_name):
        Token.set_extension(_name, default=_default)


def set_value(doc: Doc, offset: int, name: str, value: Any) -> None:
    """As `token._.set`, for the token at a character offset, but several times faster."""
    doc.user_data[_key(name, offset)] = value


def get_value(token: Token, name: str) -> Any:
    return token.doc.user_data.get(_key(name, token.idx))


def _key(name: str, offset: int) -> Any:
    return "._.", name, offset, None


def continues_word(token: Token) -> bool:
    return bool(get_value(token, CONTINUES_WORD))
