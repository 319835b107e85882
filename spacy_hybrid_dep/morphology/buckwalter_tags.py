"""Buckwalter's morpheme tags, as the features and values of a CAMeL database."""

import re
from collections.abc import Sequence

Morpheme = tuple[str, str]
"""A transliterated form and its tag."""

_POS = {
    "ABBREV": "abbrev",
    "ADJ": "adj",
    "ADV": "adv",
    "CONJ": "conj",
    "DEM_PRON": "pron_dem",
    "DET": "part_det",
    "FUT_PART": "part_fut",
    "INTERJ": "interj",
    "INTERROG": "part_interrog",
    "NEG_PART": "part_neg",
    "NOUN_PROP": "noun_prop",
    "NOUN": "noun",
    "PREP": "prep",
    "PRON": "pron",
    "REL_PRON": "pron_rel",
    "VERB": "verb",
}
_PROCLITICS = {
    "CONJ": ("prc2", "conj"),
    "PREP": ("prc1", "prep"),
    "FUT": ("prc1", "fut"),
    "SUBJUNC": ("prc1", "sub"),
    "EMPHATIC_PARTICLE": ("prc1", "emph"),
    "RESULT_CLAUSE_PARTICLE": ("prc1", "rc"),
    "INTERROG_PART": ("prc3", "ques"),
    "INTERJ": ("prc1", "voc"),
    "NEG_PART": ("prc0", "neg"),
    "DET": ("prc0", "det"),
}
_PROCLITIC_FORMS = frozenset(
    {"wa", "fa", "bi", "li", "la", "ka", "sa", ">a", "yA", "mA", "lA", "Al"}
)
_ENCLITIC_WORDS = {("mA", "REL_PRON"), ("man", "REL_PRON"), ("lA", "NEG_PART")}
_PRONOUN_ROLES = {"POSS_PRON": "poss", "PRON": "pron"}
_ASPECTS = {"VERB_PERFECT": "p", "VERB_IMPERFECT": "i", "VERB_IMPERATIVE": "c"}
_PRONOUN = re.compile(r"(POSS_PRON|PRON|.VSUFF_DO)[_:](\w+)")
_INFLECTION = re.compile(r"IV[123]|.VSUFF_SUBJ|NSUFF")
_AGREEMENT = re.compile(r"(?:^IV|SUBJ:|PRON_)([123]?)([MF]?)([SDP]?)(?:_|$)")
_NOUN_ENDING = re.compile(r"NSUFF_([MF])[A-Z]+_([SDP])")


def parse_morphemes(tagged: str) -> list[Morpheme]:
    """`wa/CONJ+Al/DET+` as pairs."""
    pieces = (piece.partition("/") for piece in tagged.split("+") if piece)
    return [(form, tag) for form, _, tag in pieces]


def prefix_features(morphemes: Sequence[Morpheme]) -> dict[str, str]:
    features: dict[str, str] = {}
    for morpheme in morphemes:
        features |= _proclitic(*morpheme) or _inflection(morpheme[1])
    return features


def suffix_features(morphemes: Sequence[Morpheme]) -> dict[str, str]:
    features: dict[str, str] = {}
    for morpheme in morphemes:
        features |= _enclitic(*morpheme) or _inflection(morpheme[1])
    return features


def stem_features(morphemes: Sequence[Morpheme], category: str) -> dict[str, str]:
    """Features of a stem entry, which may be a whole word with clitics of its own."""
    core = list(morphemes)
    clitics: dict[str, str] = {}
    if len(core) > 1 and _enclitic(*core[-1]):
        clitics |= _enclitic(*core.pop())
    while sum(not _INFLECTION.match(tag) for _, tag in core) > 1 and _proclitic(*core[0]):
        clitics |= _proclitic(*core.pop(0))
    main_tag = next(tag for _, tag in core if not _INFLECTION.match(tag))
    pos = next((pos for tag, pos in _POS.items() if main_tag.startswith(tag)), "part")

    # CAMeL lets an affix set only those features that the stem has.
    features = {"pos": pos, "prc2": "0", "prc1": "0", "prc0": "0", "enc0": "0"}
    features |= {"gen": "na", "num": "na"}
    if pos == "verb":
        voice = "p" if "Pass" in category else "a"
        features |= {"asp": _ASPECTS[main_tag], "vox": voice, "mod": "u"}
        features |= {"per": "3", "gen": "m", "num": "s"}
    elif pos in ("noun", "noun_prop", "adj"):
        # As in CAMeL's databases, "-" stands for whatever the ending makes it.
        features |= {"form_gen": "m", "form_num": "s", "gen": "-", "num": "-"}
        features |= {"stt": "i", "cas": "u"}
    for _, tag in core:
        features |= _inflection(tag)
    return features | clitics


def _proclitic(form: str, tag: str) -> dict[str, str]:
    if tag not in _PROCLITICS or form not in _PROCLITIC_FORMS:
        return {}
    slot, role = _PROCLITICS[tag]
    return {slot: f"{form}_{role}"} | ({"stt": "d"} if tag == "DET" else {})


def _enclitic(form: str, tag: str) -> dict[str, str]:
    if (form, tag) in _ENCLITIC_WORDS:
        return {"enc0": f"{form}_{tag[:3].lower()}"}
    pronoun = _PRONOUN.fullmatch(tag)
    if not pronoun:
        return {}
    role = _PRONOUN_ROLES.get(pronoun[1], "dobj")
    return {"enc0": f"{pronoun[2].lower()}_{role}"} | ({"stt": "c"} if role == "poss" else {})


def _inflection(tag: str) -> dict[str, str]:
    features = {}
    if agreement := _AGREEMENT.search(tag):
        features = dict(zip(("per", "gen", "num"), agreement.groups(), strict=True))
    elif ending := _NOUN_ENDING.match(tag):
        features = {"form_gen": ending[1], "form_num": ending[2]}
        features["cas"] = "n" if "_NOM" in tag else "a" if "_ACC_" in tag else ""
        features["stt"] = "c" if tag.endswith("POSS") else ""
    if tag.endswith("MOOD:I"):
        features["mod"] = "i"
    return {name: value.lower() for name, value in features.items() if value}
