import numpy as np

HAS_VNNI: bool
"""Whether the processor has AVX-512's products of bytes. The sums are the same without."""

def quantise(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Bytes, and what to multiply each row of them by."""

class Matrix:
    """Weights in 8 bits. Sums of integers are exact, so a row gets the same result in any batch."""

    scales: np.ndarray
    def __init__(self, weights: np.ndarray) -> None: ...
    def apply(self, inputs: np.ndarray, bias: np.ndarray) -> np.ndarray: ...

def run_lstm(
    from_input: Matrix,
    from_state: Matrix,
    scales: np.ndarray,
    inputs: np.ndarray,
    words: np.ndarray,
    sizes: np.ndarray,
    output: np.ndarray,
    column: int,
) -> None:
    """One direction of an LSTM layer, for many sentences.

    scales: three rows: those of the two products, and the bias. sigmoid(x) is
        (1 + tanh(x / 2)) / 2, so those of all gates but the third must be halved.
    words: the rows of `inputs`, in the order in which the steps take them.
    sizes: how many sentences each step takes a word of.
    output: a row for each word, of which this direction fills the part from `column` on.
    """
