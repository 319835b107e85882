import numpy as np
from spacy.tokens import Doc

def read_strings(doc: Doc, keys: np.ndarray) -> list[str]:
    """What a column of keys stands for. spaCy would decode each anew, and Python hash it anew."""

def is_arabic(cleaned: str) -> bool:
    """Is it one or more Arabic letters, and nothing else?"""
