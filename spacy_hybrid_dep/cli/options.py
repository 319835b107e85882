"""The options that choose and set up a pipeline."""

from argparse import ArgumentParser, Namespace

from spacy.language import Language

from ..pipeline.loading import load
from ..pipeline.stages import assigns


def add_pipeline_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("pipeline")
    group.add_argument("--model", metavar="PATH", help="a trained pipeline, not the bundled one")
    group.add_argument(
        "--database", metavar="NAME", help="a CAMeL database: a path, or a name like calima-msa-r13"
    )
    group.add_argument("--width", type=int, metavar="N", help="states on the agenda; 1 is greedy")


def load_pipeline(options: Namespace) -> Language:
    nlp = load(options.model, database=options.database, width=options.width)
    if not assigns(nlp, "dep"):
        raise ValueError(f"the pipeline at '{options.model}' has no parser")
    return nlp
