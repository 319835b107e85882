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

def score_rows(
    rows: np.ndarray, fixed: np.ndarray, words: np.ndarray, weights: np.ndarray, bias: np.ndarray
) -> np.ndarray:
    """Sum each set of rows of a table, and put that through a ReLU and an output layer.

    The table comes in two parts: the rows that are the same for any sentence, and the words'.
    """

class Cells:
    """The cells of one direction of an LSTM layer, for many sentences, between matrix products.

    sigmoid(x) is (1 + tanh(x / 2)) / 2, so the scales of all gates but the third must be halved.
    """

    def __init__(
        self,
        weights: np.ndarray,
        scales: np.ndarray,
        words: np.ndarray,
        word_scales: np.ndarray,
        state: np.ndarray,
        output: np.ndarray,
        column: int,
    ) -> None:
        """
        weights: bytes, from the state to the gates.
        scales: three rows: those of the two products, and the bias.
        words: in the order in which the steps take them.
        state: bytes, a row for each sentence. Each step writes them.
        output: a row for each word, of which this direction fills the part from `column` on.
        """
    def step(
        self, from_input: np.ndarray, from_state: np.ndarray | None, first: int, count: int
    ) -> None:
        """Take the next word of the first `count` sentences. Their inputs start at row `first`.

        With no `from_state` it multiplies by itself, which is quicker for a few sentences.
        """
