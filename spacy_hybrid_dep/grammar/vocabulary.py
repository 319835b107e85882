"""The names that every grammar knows. A phrase is a set of facts made from them."""

Facts = int
"""A bit for each that is true, of such as `pos=NOUN`, `Case=Gen`, `has case` and `initial`."""

ROOT_POS = "ROOT"
ROLES = "subject action object attribute negation"
FEATURES = {
    "Abbr": "Yes",
    "AdpType": "Prep Post",
    "Aspect": "Imp Perf Prog",
    "Case": "Nom Acc Gen Dat Abl Voc Loc Ins",
    "Definite": "Def Ind Cons Com",
    "Degree": "Pos Cmp Sup",
    "Foreign": "Yes",
    "Gender": "Masc Fem Neut",
    "Mood": "Ind Sub Jus Imp Cnd",
    "Number": "Sing Dual Plur",
    "NumForm": "Digit Word Roman",
    "NumType": "Card Ord",
    "Person": "1 2 3",
    "Polarity": "Neg Pos",
    "Poss": "Yes",
    "PronType": "Prs Rel Dem Int Ind Art Neg Tot",
    "Tense": "Past Pres Fut",
    "VerbForm": "Fin Inf Part Ger",
    "Voice": "Act Pass",
}

# Flags that say where a phrase is. The engines keep them, and rules cannot set them.
LEFT_EDGE = frozenset({"initial", "opens", "punct_first"})
RIGHT_EDGE = frozenset({"final", "closes", "punct_last", "ends_in_comma"})
HEAD_FIRST, HEAD_LAST = "head_first", "head_last"
POSITION_FLAGS = LEFT_EDGE | RIGHT_EDGE | {HEAD_FIRST, HEAD_LAST}
COMPOSITE_FLAGS = {"bare": (HEAD_FIRST, HEAD_LAST), "isolated": ("opens", "closes")}
