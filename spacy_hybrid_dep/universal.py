"""The closed lists of Universal Dependencies."""

POS_TAGS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()
)
LABELS = frozenset(
    """
    acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det discourse
    dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan parataxis
    punct reparandum root vocative xcomp
    """.split()
)


def universal(label: str) -> str:
    """Without its subtype: `obl` for `obl:arg`, and `root` for spaCy's `ROOT`."""
    return label.partition(":")[0].lower()
