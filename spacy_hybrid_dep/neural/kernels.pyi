import numpy as np

def quantise(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Bytes, and what to multiply each row of them by."""

def restore_product(
    output: np.ndarray,
    product: np.ndarray,
    row_scales: np.ndarray,
    scales: np.ndarray,
    bias: np.ndarray,
) -> None:
    """Scale a product of bytes back, and add the bias."""

class Cells:
    """The cells of one direction of an LSTM layer, for many sentences, between matrix products.

    sigmoid(x) is (1 + tanh(x / 2)) / 2, so the scales of all gates but the third must be halved.
    """

    def __init__(
        self,
        scales: np.ndarray,
        words: np.ndarray,
        word_scales: np.ndarray,
        state: np.ndarray,
        output: np.ndarray,
        column: int,
    ) -> None:
        """
        scales: three rows: those of the two products, and the bias.
        words: in the order in which the steps take them.
        state: bytes, a row for each sentence. Each step writes them.
        output: a row for each word, of which this direction fills the part from `column` on.
        """
    def step(self, from_input: np.ndarray, from_state: np.ndarray, first: int, count: int) -> None:
        """Take the next word of the first `count` sentences. Their inputs start at row `first`."""
