import numpy as np
from spacy.tokens import Doc

def read_strings(doc: Doc, keys: np.ndarray) -> list[str]:
    """What a column of keys stands for."""
