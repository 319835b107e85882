"""The training callback that fits the constraints' weights on dev."""

from collections.abc import Callable, Iterable

from spacy.language import Language
from spacy.training import Example

from .parser import Parser
from .stages import run_stage


def create_weight_fitter(
    corpus: Callable[[Language], Iterable[Example]],
) -> Callable[[Language], Language]:
    """For `[training.before_to_disk]`, so that each saved model has weights that suit it.

    corpus: held-out trees, with their gold words given.
    """

    def fit(nlp: Language) -> Language:
        if all(stage.hybrid.is_fitted for _, stage in nlp.pipeline if isinstance(stage, Parser)):
            return nlp
        examples = list(corpus(nlp))
        docs = [example.predicted for example in examples]
        for _, stage in nlp.pipeline:
            if isinstance(stage, Parser):
                pairs = zip(docs, examples, strict=True)
                stage.fit_weights([Example(doc, example.reference) for doc, example in pairs])
            else:
                docs = list(run_stage(stage, docs))
        return nlp

    return fit
