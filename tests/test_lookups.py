import pickle

from hypothesis import given
from hypothesis import strategies as st

from spacy_hybrid_dep.memo import Memo
from spacy_hybrid_dep.numbering import Numbering


@given(st.lists(st.integers(0, 30)))
def test_a_memo_is_right_and_bounded(keys):
    memo = Memo(str, 4)
    assert [memo[key] for key in keys] == list(map(str, keys))
    assert len(memo) + len(memo._older) <= 8
    assert pickle.loads(pickle.dumps(memo))[5] == "5"


def test_a_memo_keeps_what_is_in_use():
    computed = []
    memo = Memo(computed.append, 4)
    for rare in range(50):
        memo["common"], memo[rare]
    assert computed.count("common") == 1


@given(st.lists(st.text(max_size=3), unique=True), st.lists(st.text(max_size=3)))
def test_a_numbering_is_a_dict(names, others):
    numbering = pickle.loads(pickle.dumps(Numbering(names)))
    assert numbering.names() == names
    asked = others + names + others
    numbers = [names.index(name) if name in names else -1 for name in asked]
    assert list(map(numbering.find, asked)) == numbers
    assert list(memoryview(numbering.pack(asked)).cast("i")) == [
        n for n in dict.fromkeys(numbers) if n >= 0
    ]
