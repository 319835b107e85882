import numpy as np
import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_hybrid_dep.neural import kernels
from spacy_hybrid_dep.neural.encoder import Encoder
from spacy_hybrid_dep.neural.layers import Linear
from spacy_hybrid_dep.neural.network import learning
from spacy_hybrid_dep.neural.word_vectors import WordVectors, read_vectors, write_vectors

LENGTHS = st.lists(st.integers(0, 70), min_size=1, max_size=9).filter(any).map(np.array)


def make_encoder():
    torch.manual_seed(0)
    return Encoder(str, rows=1, embed_width=19, width=42, depth=2, dropout=0, word_dropout=0).eval()


@settings(max_examples=25)
@given(LENGTHS)
def test_the_quick_lstm_is_close_to_pytorchs(lengths):
    encoder, words = make_encoder(), torch.randn(lengths.sum(), 19)
    expected = encoder.read_padded(words, lengths)
    assert torch.allclose(encoder.read_packed(words, lengths), expected, atol=0.01)
    assert expected.abs().max() > 0.05


@settings(max_examples=25)
@given(LENGTHS)
def test_a_sentence_gets_the_same_bits_in_any_batch(lengths):
    encoder, words = make_encoder(), torch.randn(lengths.sum(), 19)
    together = encoder.read_packed(words, lengths).split(lengths.tolist())
    for own, found in zip(words.split(lengths.tolist()), together, strict=True):
        if len(own):
            assert torch.equal(encoder.read_packed(own, np.array([len(own)])), found)


@pytest.mark.parametrize("uses_vnni", sorted({False, kernels.HAS_VNNI}))
@settings(max_examples=40)
@given(rows=st.integers(0, 110), inputs=st.integers(1, 70), outputs=st.integers(1, 140))
def test_a_product_of_bytes_is_exact(uses_vnni, rows, inputs, outputs):
    numbers = np.random.default_rng(0).integers(-127, 128, (outputs + rows, inputs))
    numbers[:, 0] = 127  # So that each row's scale is 1.
    weights, given_rows = np.split(numbers.astype(np.float32), [outputs])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(kernels, "HAS_VNNI", uses_vnni)
        found = kernels.Matrix(weights).apply(given_rows, np.zeros(outputs, dtype=np.float32))
    assert np.array_equal(found, numbers[outputs:] @ numbers[:outputs].T)


def test_a_layer_follows_its_weights():
    torch.manual_seed(0)
    layer, inputs = Linear(30, 7).eval(), torch.randn(2, 300, 30)

    def is_right():
        return torch.allclose(layer(inputs), inputs @ layer.weight.T + layer.bias, atol=0.05)

    assert is_right()
    with learning(layer):
        layer.weight.detach().numpy()[...] *= -1
    assert is_right()
    layer.weight.data = layer.weight.data.flip(0)
    assert is_right()


def test_an_unknown_word_gets_the_vectors_of_its_parts(tmp_path):
    write_vectors(tmp_path / "vectors", ["<cat>", "<ca", "ts>"], np.diag(np.float32([1, 3, 4])))
    vectors = WordVectors(str.lower, 3, 3)
    vectors.load_state_dict(read_vectors(tmp_path / "vectors"))
    found = vectors(["Cat", "carts", "dog"]) / 3**0.5
    assert found.numpy() == pytest.approx(np.array([[1, 0, 0], [0, 0.6, 0.8], [0, 0, 0]]), abs=1e-3)
