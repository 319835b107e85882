"""The training callback that fits the constraints' weights on dev."""

from collections.abc import Callable, Iterable
from itertools import takewhile

from spacy.language import Language
from spacy.training import Example

from ..scoring.weights import fit_hybrid
from .parser import Parser
from .stages import run_stage


def create_weight_fitter(
    corpus: Callable[[Language], Iterable[Example]],
) -> Callable[[Language], Language]:
    """For `[training.before_to_disk]`, so that each saved model has weights that suit it.

    corpus: held-out trees, with their gold words given.
    """

    def fit(nlp: Language) -> Language:
        for _, stage in nlp.pipeline:
            if isinstance(stage, Parser) and stage.needs_fitting:
                examples = prepare_examples(nlp, stage, list(corpus(nlp)))
                fit_hybrid(stage.hybrid, stage.read_trees(examples))
        return nlp

    return fit


def prepare_examples(nlp: Language, parser: Parser, examples: list[Example]) -> list[Example]:
    """Run the stages before the parser on them."""
    docs = [example.predicted for example in examples]
    for _, stage in takewhile(lambda pair: pair[1] is not parser, nlp.pipeline):
        docs = list(run_stage(stage, docs))
    return [Example(doc, example.reference) for doc, example in zip(docs, examples, strict=True)]
