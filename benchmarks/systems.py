"""The parsers that `peers.py` compares, behind one interface. Each imports only what it needs."""

import multiprocessing
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

Words = list[str]


class System(ABC):
    reads_text = True

    @abstractmethod
    def load(self) -> None:
        """All that the library alone needs is imported by now."""

    @abstractmethod
    def parse_text(self, paragraphs: Sequence[str], processes: int = 1) -> None: ...

    @abstractmethod
    def parse_words(self, sentences: Sequence[Words], processes: int = 1) -> None: ...

    @abstractmethod
    def to_conllu(self, given: Sequence[str] | Sequence[Words]) -> str:
        """The parse of paragraphs of text, or of sentences of words."""


class Spacy(System):
    """A pipeline that cannot split clitics."""

    reads_text = False
    nlp: Any

    def __init__(self, path: str) -> None:
        import spacy

        self.path, self.spacy = path, spacy

    def load(self) -> None:
        self.nlp = self.spacy.load(self.path)

    def parse_text(self, paragraphs: Sequence[str], processes: int = 1) -> None:
        for _ in self.nlp.pipe(paragraphs, n_process=processes):
            pass

    def parse_words(self, sentences: Sequence[Words], processes: int = 1) -> None:
        for _ in self._pipe_words(sentences, processes):
            pass

    def _pipe_words(self, sentences: Sequence[Words], processes: int = 1) -> Iterable[Any]:
        make = self.spacy.tokens.Doc
        docs = (
            make(self.nlp.vocab, words=words, sent_starts=[not i for i in range(len(words))])
            for words in sentences
        )
        return self.nlp.pipe(docs, n_process=processes)

    def to_conllu(self, given: Sequence[Any]) -> str:
        from spacy_hybrid_dep.corpus.conllu import format_conllu
        from spacy_hybrid_dep.corpus.docs import doc_to_sentences

        docs = self.nlp.pipe(given) if isinstance(given[0], str) else self._pipe_words(given)
        return "".join(format_conllu(s) for doc in docs for s in doc_to_sentences(doc))


class HybridDep(Spacy):
    reads_text = True

    def __init__(self, settings: dict[str, Any]) -> None:
        super().__init__("")
        self.settings, self.nlp = settings, self.spacy.blank("ar")

    def load(self) -> None:
        self.nlp.add_pipe("hybrid_dep", config=self.settings)

    def _pipe_words(self, sentences: Sequence[Words], processes: int = 1) -> Iterable[Any]:
        with self.nlp.get_pipe("hybrid_dep").stages.select_pipes(disable="camel_segmenter"):
            yield from super()._pipe_words(sentences, processes)


class UDPipe(System):
    def __init__(self, path: str) -> None:
        from ufal import udpipe

        self.path, self.udpipe = path, udpipe

    def load(self) -> None:
        self.model = self.udpipe.Model.load(self.path)
        if self.model is None:
            raise ValueError(f"{self.path} is not a UDPipe model")

    def parse_text(self, paragraphs: Sequence[Any], processes: int = 1) -> None:
        """It has no way of its own to use more cores, so each process takes a share."""
        fork = multiprocessing.get_context("fork")
        others = [
            fork.Process(target=self.to_conllu, args=(paragraphs[n::processes],))
            for n in range(1, processes)
        ]
        for process in others:
            process.start()
        self.to_conllu(paragraphs[::processes])
        for process in others:
            process.join()

    parse_words = parse_text  # type: ignore[assignment]

    def to_conllu(self, given: Sequence[Any]) -> str:
        is_text = isinstance(given[0], str)
        default = self.udpipe.Pipeline.DEFAULT
        reader = "tokenize" if is_text else "vertical"
        pipeline = self.udpipe.Pipeline(self.model, reader, default, default, "conllu")
        return pipeline.process("\n\n".join(given if is_text else map("\n".join, given)) + "\n\n")
