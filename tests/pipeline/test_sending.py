from ..helpers import run_python

# In a process of its own, since a hook cannot be taken back.
LATER_HOOKS = """
import numpy, srsly, spacy_hybrid_dep

def round_trip(value):
    return srsly.msgpack_loads(srsly.msgpack_dumps(value))

def encode_sets_by(convert):
    return lambda value, chain: convert(value) if isinstance(value, set) else chain(value)

print(round_trip(numpy.arange(2)))
for convert in (sorted, len):
    srsly.msgpack_encoders.register("sets", func=encode_sets_by(convert))
    print(round_trip({5, 4}), round_trip(numpy.arange(2)))
"""


def test_msgpack_hooks_can_still_be_added_and_replaced():
    assert run_python("-c", LATER_HOOKS).splitlines() == ["[0 1]", "[4, 5] [0 1]", "2 [0 1]"]
