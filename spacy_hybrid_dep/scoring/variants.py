"""The parsers of Jaf and Ramsay (2015), Table 1, by name."""

from collections.abc import Mapping

from .parts import Constraint

VARIANTS = {
    "arc-standard": (),
    "DDParser": (),
    "CDDParser": ("parent_daughter",),
    "SDDParser": ("subtree",),
    "S-CD-DDParser": ("parent_daughter", "subtree"),
}
"""The constraints of each."""


def select_variant(
    variant: str | None, constraints: Mapping[str, Constraint]
) -> tuple[Mapping[str, Constraint], int | None]:
    """The constraints to use, and the largest N, if there is one."""
    if variant is None:
        return constraints, None
    if variant not in VARIANTS:
        raise ValueError(f"there is no variant '{variant}': choose from {', '.join(VARIANTS)}")
    if missing := [name for name in VARIANTS[variant] if name not in constraints]:
        raise ValueError(f"{variant} needs the constraint '{missing[0]}', which this parser lacks")
    chosen = {name: constraints[name] for name in VARIANTS[variant]}
    return chosen, 1 if variant == "arc-standard" else None
