"""From PADT's scheme to standard UD: each function mends one systematic difference."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from .morphology.normalise import fold, is_arabic
from .universal import universal

NEW_LABELS = ("compound", "expl", "flat", "nmod:poss")


def _folded(words: str) -> frozenset[str]:
    return frozenset(map(fold, words.split()))


_RELATIVES = _folded("الذي التي الذين اللذان اللتان اللذين اللتين اللواتي اللاتي اللائي")
_DEMONSTRATIVES = _folded("هذا هذه ذلك تلك هؤلاء أولئك")
_NEGATIONS = _folded("لا لم لن ما")
_MONTHS = _folded(
    "يناير فبراير مارس أبريل مايو يونيو يوليو أغسطس سبتمبر أكتوبر نوفمبر ديسمبر "
    "كانون شباط آذار نيسان أيار حزيران تموز آب أيلول تشرين"
)
_NOMINALS = ("NOUN", "PROPN", "PRON", "NUM", "SYM", "X")


@dataclass(eq=False)
class Node:
    form: str
    """Folded, as is the lemma."""
    lemma: str
    pos: str
    feats: dict[str, str]
    gloss: str
    head: int
    """From 1. The root has 0."""
    label: str
    number: int = field(init=False, default=0)


class _Tree:
    def __init__(self, nodes: Sequence[Node]) -> None:
        self.nodes = nodes
        self._daughters: list[list[Node]] = [[] for _ in range(len(nodes) + 1)]
        for number, node in enumerate(nodes, 1):
            node.number = number
            self._daughters[node.head].append(node)

    def __iter__(self) -> Iterator[Node]:
        return iter(self.nodes)

    def parent(self, node: Node) -> Node | None:
        return self.nodes[node.head - 1] if node.head else None

    def daughters(self, node: Node, *labels: str) -> list[Node]:
        found = (
            d for d in self._daughters[node.number] if not labels or universal(d.label) in labels
        )
        return sorted(found, key=lambda daughter: daughter.number)

    def attach(self, node: Node, head: int, label: str) -> None:
        self._daughters[node.head].remove(node)
        self._daughters[head].append(node)
        node.head, node.label = head, label

    def promote(self, daughter: Node, label: str, keeps: Callable[[Node], bool]) -> None:
        """The daughter takes its parent's place, and the daughters that the parent lets go."""
        parent = self.nodes[daughter.head - 1]
        self.attach(daughter, parent.head, parent.label)
        for other in self.daughters(parent):
            if not keeps(other):
                self.attach(other, daughter.number, other.label)
        self.attach(parent, daughter.number, label)

    def is_predicate(self, node: Node) -> bool:
        return node.pos == "VERB" or bool(self.daughters(node, "nsubj", "csubj", "cop"))


def convert(nodes: Sequence[Node]) -> None:
    """Change the nodes in place. They stay one tree."""
    tree = _Tree(nodes)
    for mend in (
        _demote_conjunctions,
        _tag_unknown_words,
        _flatten_names,
        _demote_numbers,
        _demote_copulas,
        _mend_function_words,
        _mend_modifiers,
        _leave_one_subject,
        _attach_to_later_conjuncts,
    ):
        mend(tree)


def _demote_conjunctions(tree: _Tree) -> None:
    """The predicate is the root, and an opening و or ف is its cc."""
    for node in tree:
        governed = [d for d in tree.daughters(node) if universal(d.label) not in ("punct", "fixed")]
        if node.pos == "CCONJ" and governed:
            content = [d for d in governed if d.pos not in ("CCONJ", "ADP", "SCONJ")] or governed
            heir = next((d for d in content if d.label == "parataxis"), content[0])
            if universal(node.label) in ("mark", "cc", "advmod", "case"):
                for daughter in governed:
                    tree.attach(daughter, node.head, daughter.label)
                continue
            tree.promote(heir, "cc", keeps=lambda other: other.label == "fixed")
            for clause in tree.daughters(heir, "parataxis"):
                if tree.daughters(clause, "cc") and clause.number > heir.number:
                    clause.label = "conj"


def _tag_unknown_words(tree: _Tree) -> None:
    """PADT has X for names, and for whatever its annotation left unanalysed."""
    for node in tree:
        # The lexicon's glosses of names begin with a capital, as do those of nationalities.
        is_name = node.gloss[:1].isupper() and not node.lemma.endswith("ي")
        if node.pos == "NOUN" and is_name and node.feats.get("Number") != "Plur":
            node.pos = "PROPN"
        if node.pos != "X" or not any(map(str.isalpha, node.form)):
            continue
        label = universal(node.label)
        if node.form in _RELATIVES | _DEMONSTRATIVES:
            node.pos = "DET"
            node.feats["PronType"] = "Rel" if node.form in _RELATIVES else "Dem"
        elif label in ("case", "cc", "mark"):
            node.pos = {"case": "ADP", "cc": "CCONJ", "mark": "SCONJ"}[label]
        elif "Foreign" in node.feats or not node.gloss or node.gloss[0].isupper():
            node.pos = "PROPN"
        elif label in ("acl", "advcl") or tree.daughters(node, "obj", "aux", "ccomp", "xcomp"):
            node.pos = "VERB"
        else:
            neighbours = [tree.parent(node), *tree.daughters(node)]
            in_name = any(n and n.pos in ("X", "PROPN") and _touch(n, node) for n in neighbours)
            node.pos = "PROPN" if in_name else "ADJ" if label == "amod" else "NOUN"
        if is_arabic(node.form):
            node.feats.pop("Foreign", None)


def _touch(one: Node, other: Node) -> bool:
    return abs(one.number - other.number) == 1


def _flatten_names(tree: _Tree) -> None:
    """The first word of a name is its head, and the rest are flat."""
    names: list[list[Node]] = []
    for node in tree:
        if node.pos == "PROPN" and names and _touch(names[-1][-1], node):
            names[-1].append(node)
        elif node.pos == "PROPN":
            names.append([node])
    for run in names:
        parts: dict[Node, list[Node]] = {}
        for node in run:
            top = node
            while (above := tree.parent(top)) in run and universal(top.label) in ("nmod", "flat"):
                assert above
                top = above
            parts.setdefault(top, []).append(node)
        for top, (first, *rest) in parts.items():
            tree.attach(first, top.head, top.label)
            for node in rest:
                tree.attach(node, first.number, "flat")
            for daughter in (d for node in rest for d in tree.daughters(node)):
                tree.attach(daughter, first.number, daughter.label)


def _demote_numbers(tree: _Tree) -> None:
    """The counted noun is the head, not its number."""
    for node in tree:
        if node.pos != "NUM":
            continue
        for daughter in tree.daughters(node, "nummod", "nmod"):
            is_counted = daughter.pos in ("NOUN", "SYM", "NUM") and daughter.form not in _MONTHS
            if is_counted and _touch(node, daughter) and daughter.number > node.number:
                label = "compound" if daughter.pos == "NUM" else "nummod"
                tree.promote(daughter, label, keeps=lambda other: other.label == "compound")
                if daughter.label == "nummod" and daughter.pos != "NUM":
                    daughter.label = "nmod"
                break
    for node in tree:
        # A year or the number of a page counts nothing.
        if (
            node.label == "nummod"
            and node.head < node.number
            and node.feats.get("NumForm") == "Digit"
        ):
            node.label = "nmod"


def _demote_copulas(tree: _Tree) -> None:
    """كان and ليس are auxiliaries wherever they have a predicate."""
    for node in tree:
        if node.pos == "VERB" and node.lemma in ("كان", "ليس"):
            for predicate in tree.daughters(node, "xcomp")[:1]:
                if not (tree.daughters(node, "nsubj") and tree.daughters(predicate, "nsubj")):
                    node.pos = "AUX"
                    label = "aux" if predicate.pos == "VERB" else "cop"
                    tree.promote(predicate, label, keeps=lambda other: False)


def _mend_function_words(tree: _Tree) -> None:
    for node in tree:
        parent, label = tree.parent(node), universal(node.label)
        if parent is None:
            continue
        if node.pos == "DET" and (label != "det" or node.feats.get("PronType") == "Rel"):
            node.pos, node.label = "PRON", "nmod" if label == "det" else node.label
        elif node.pos == "CCONJ" and label == "mark" and node.form not in ("و", "ف"):
            node.pos = "SCONJ"
        elif node.pos == "CCONJ" and label in ("advmod", "case", "mark"):
            node.label = "cc"
        elif node.form in _NEGATIONS and label in ("advmod", "aux"):
            node.pos, node.label, node.feats["Polarity"] = "PART", "advmod", "Neg"
        elif node.form in ("قد", "لقد") and parent.pos == "VERB":
            node.pos, node.label = "AUX", "aux"
        elif node.form in ("هل", "ا") and label == "aux":
            node.pos, node.label = "PART", "mark"
        elif node.label == "aux:pass":  # PADT gives it to tense particles before a passive.
            node.label = "aux"
        elif node.pos == "PRON" and label == "fixed" and parent.label == "mark":
            tree.attach(node, parent.head, "expl")  # The ه of إنه.


def _mend_modifiers(tree: _Tree) -> None:
    for node in tree:
        parent, label = tree.parent(node), universal(node.label)
        if parent is None:
            continue
        is_marked = bool(tree.daughters(node, "case", "mark"))
        if label == "obl" and parent.pos in _NOMINALS and not tree.is_predicate(parent):
            node.label = "nmod"
        elif label == "nmod" and (parent.pos == "VERB" or (parent.pos == "ADJ" and is_marked)):
            node.label = "obl"
        elif label == "nmod" and node.feats.get("PronType") == "Prs" and not is_marked:
            if node.head == node.number - 1:
                node.label = "nmod:poss"
            elif node.number < node.head and tree.is_predicate(parent):
                node.label = "cop"  # The هو of الهدف هو السلام.
        elif node.label == "flat:foreign":
            node.label = "flat"
        elif node.label == "acl" and node.pos == "VERB" and not is_marked:
            node.label = "acl:relcl"


def _leave_one_subject(tree: _Tree) -> None:
    """A relative pronoun or a topic is no subject where the clause has its own, further in."""
    for node in tree:
        first, *later = tree.daughters(node, "nsubj") or [node]
        if later and first.number < node.number:
            first.label = "dislocated"


def _attach_to_later_conjuncts(tree: _Tree) -> None:
    """A comma or a conjunction between conjuncts goes with the one that follows it."""
    for node, following in reversed(list(pairwise(tree))):
        is_separator = node.form in (",", "،", ";", "؛") or node.label == "cc"
        if not (is_separator and 0 < node.head < node.number) or tree.daughters(node):
            continue
        above: Node | None = following
        while above and above.head > node.number:
            above = tree.parent(above)
        if above and above.label == "conj":
            tree.attach(node, above.number, node.label)
