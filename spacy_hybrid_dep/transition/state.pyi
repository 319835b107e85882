ROOT: int

class Item:
    word: int
    """Position in the sentence, from 1. ROOT is 0."""
    daughters: tuple[int, ...]
    """In sentence order."""
    subtrees: tuple[Item, ...]
    """The same daughters, with theirs."""
    def __init__(
        self, word: int, daughters: tuple[int, ...] = (), subtrees: tuple[Item, ...] = ()
    ) -> None: ...
    def adopt(self, daughter: Item) -> Item: ...

class State:
    """Holds all that a scorer may look at, so equal states have the same future."""

    stack: tuple[Item, ...]
    """Top first."""
    queue: tuple[Item, ...]
    """Head first."""
    def __init__(self, stack: tuple[Item, ...], queue: tuple[Item, ...]) -> None: ...
    @staticmethod
    def initial(length: int) -> State: ...
    @property
    def is_final(self) -> bool: ...

def distance_class(distance: int) -> int:
    """0 to 4 as they are, and then wider and wider classes, up to 9."""
