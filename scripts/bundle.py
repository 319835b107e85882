"""Copies a trained pipeline into the package, less what only training needed."""

import shutil
import sys
from pathlib import Path

import spacy

from spacy_hybrid_dep.morphology.databases import COMMON_WORDS

META = {
    "name": "hybrid_padt",
    "description": "The pipeline bundled with spacy-hybrid-dep, for Modern Standard Arabic.",
    "license": "CC BY-NC-SA 3.0",
    "spacy_version": ">=3.8.0,<3.9.0",
    "sources": [
        {
            "name": "UD Arabic-PADT 2.15",
            "author": "Jan Hajič, Otakar Smrž, Petr Zemánek, Daniel Zeman and others",
            "url": "https://github.com/UniversalDependencies/UD_Arabic-PADT",
            "license": "CC BY-NC-SA 3.0",
        },
        {
            "name": "Arabic Wikipedia (2017)",
            "author": "Its contributors",
            "url": "https://ar.wikipedia.org",
            "license": "CC BY-SA 4.0",
        },
    ],
}


def bundle(source: Path, target: Path) -> None:
    nlp = spacy.load(source)
    nlp.meta.update(META)
    nlp.meta.pop("performance", None)  # From before the weights were fitted.
    nlp.config["paths"] = dict.fromkeys(nlp.config["paths"])
    nlp.config["components"]["tok2vec"]["model"]["vectors"] = None  # They are stored in it.
    kept = {name: (target / name).read_bytes() for name in ("LICENSE", COMMON_WORDS.name)}
    shutil.rmtree(target)
    # The vocab holds only the treebank's strings, which no stage needs.
    nlp.to_disk(target, exclude=["vocab"])
    for name, content in kept.items():
        (target / name).write_bytes(content)


if __name__ == "__main__":
    bundle(Path(sys.argv[1]), Path(sys.argv[2]))
