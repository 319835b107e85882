"""From a rule's statement to the two-phrase steps in which both engines apply it."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, permutations, product

from lark import Tree

from ..universal import LABELS
from .conditions import Compiler, Names
from .predicates import Condition, Setting, every, has_any, opposite
from .program import LONGEST_TEMPLATE, Heading, Mark, Plan, RulePlan, Template
from .syntax import Statement, children, subtrees, unquote
from .vocabulary import ROOT_POS

DEFAULT_PRIORITY, DEFAULT_DECAY = 50.0, 1.0


def _find_steps(
    template: Template,
    main: str,
    links: Mapping[str, tuple[str, str]],
    conditions: Sequence[Condition],
) -> list[Plan]:
    """Every step on a way to the whole template. There is none if its links would cross."""

    def top(names: Template) -> str | None:
        tops = [name for name in names if links.get(name, ("",))[0] not in names]
        return tops[0] if len(tops) == 1 else None

    def ways(names: Template) -> list[Plan] | None:
        if len(names) == 1:
            return []
        found: list[Plan] = []
        for cut in range(1, len(names)):
            left, right = names[:cut], names[cut:]
            for head_is_left, (upper, lower) in ((True, (left, right)), (False, (right, left))):
                parent, label = links.get(top(lower) or "", ("", ""))
                is_whole = all(links[n][0] not in lower for n in outside(lower))
                if parent == top(upper) and is_whole:
                    before, after = ways(left), ways(right)
                    if before is not None and after is not None:
                        awaited = outside(names) + [main] * (main not in names)
                        test = every([c for c in conditions if not {*c.names} & {*awaited}])
                        step = Plan(template, left, right, head_is_left, label, test)
                        found += [*before, *after, step]
        return list(dict.fromkeys(found)) or None

    def outside(names: Template) -> list[str]:
        return [name for name in template if name not in names and name != main]

    return ways(template) or []


def compile_rule(statement: Statement, names: Names) -> RulePlan:
    tree = statement.tree
    [match] = subtrees(tree, "match")
    groups = [[children(element) for element in subtrees(group)] for group in subtrees(match)]
    declared = [element for group in groups for element in group]
    variables = _check_variables(statement, match, [element[0] for element in declared])
    optional = {str(element[0]) for element in declared if element[-1].type == "OPTIONAL"}
    compiler = Compiler(names, statement, variables)

    own = {
        str(name): [compiler.membership(str(name), [c for c in choices if c.type != "OPTIONAL"])]
        for name, *choices in declared
    }
    between: list[Condition] = []
    for condition in map(compiler.condition, _conjuncts(tree)):
        name, *others = condition.names
        (between if others or name in optional else own[name]).append(condition)

    main, links = _compile_links(statement, compiler, variables, optional)
    heading = Heading(
        name=str(children(tree)[0]),
        file=statement.file,
        line=tree.meta.line,
        column=tree.meta.column,
        offset=tree.meta.start_pos,
        priority=_number(statement, "priority", DEFAULT_PRIORITY, 0.01, 99.99),
        decay=_number(statement, "decay", DEFAULT_DECAY, 0, 10),
        examples=[unquote(children(example)[0]) for example in subtrees(tree, "example")],
    )
    templates = _orders([[str(element[0]) for element in group] for group in groups], optional)
    rule = RulePlan(
        heading,
        elements={name: _sparing_root(name, every(tests), names) for name, tests in own.items()},
        marks=[_compile_mark(statement, compiler, names, m) for m in subtrees(tree, "mark")],
        settings=[_compile_setting(compiler, setting) for setting in subtrees(tree, "setting")],
        steps=[step for t in templates for step in _find_steps(t, main, links, between)],
    )
    if not rule.steps:
        raise statement.error(match, "in this order the links would cross")
    return rule


def _sparing_root(name: str, element: Condition, names: Names) -> Condition:
    """ROOT is no word, so only a template that lists it among its tags can take it."""
    tags = names.mention(f"pos={pos}" for pos in names.features["pos"])
    conjuncts = element.parts if element.kind == "every" else [element]
    if any(part.kind == "any" and not part.facts & ~tags for part in conjuncts):
        return element
    return every([element, opposite(has_any(name, names.mention([f"pos={ROOT_POS}"])))])


def _check_variables(statement: Statement, match: Tree, declared: Sequence) -> list[str]:
    if not 2 <= len(declared) <= LONGEST_TEMPLATE:
        raise statement.error(match, f"a template has from 2 to {LONGEST_TEMPLATE} phrases")
    for i, name in enumerate(declared):
        if name in declared[:i] or name == "it":
            raise statement.error(name, f"the name '{name}' is taken")
    return [str(name) for name in declared]


def _conjuncts(rule: Tree) -> list[Tree]:
    conditions = [children(guard)[0] for guard in subtrees(rule, "guard")]
    return [part for c in conditions for part in (children(c) if c.data == "all" else [c])]


def _number(statement: Statement, kind: str, default: float, low: float, high: float) -> float:
    for [number] in map(children, subtrees(statement.tree, kind)):
        if not low <= float(number) <= high:
            raise statement.error(number, f"the {kind} must be from {low} to {high}")
        return float(number)
    return default


def _compile_links(
    statement: Statement, compiler: Compiler, variables: Sequence[str], optional: set[str]
) -> tuple[str, dict[str, tuple[str, str]]]:
    links: dict[str, tuple[str, str]] = {}
    clauses = subtrees(statement.tree, "link")
    for parent, arrow, daughter in map(children, clauses):
        label = arrow[1:-2]
        statement.known(arrow.update(value=label.split(":")[0]), LABELS, "label")
        ancestor = compiler.variable(parent)
        if compiler.variable(daughter) in links:
            raise statement.error(daughter, f"'{daughter}' has a parent already")
        if parent in optional:
            raise statement.error(parent, f"'{parent}' is optional, so it cannot be a parent")
        while ancestor in links:
            ancestor = links[ancestor][0]
        if ancestor == daughter:
            raise statement.error(daughter, "the links go round in a circle")
        links[str(daughter)] = str(parent), label
    main, *loose = (name for name in variables if name not in links)
    if loose:
        raise statement.error(clauses[0], f"no link joins '{loose[0]}' to '{main}'")
    for [name] in map(children, subtrees(statement.tree, "main")):
        if compiler.variable(name) != main:
            raise statement.error(name, f"the links make '{main}' the main phrase, not '{name}'")
    return main, links


def _compile_mark(
    statement: Statement, compiler: Compiler, names: Names, mark: Tree
) -> tuple[Condition, Mark]:
    role, source, target, *guard = children(mark)
    known = statement.known(role, names.roles, "role")
    condition = every(list(map(compiler.condition, guard)))
    return condition, Mark(known, compiler.variable(source), compiler.variable(target))


def _compile_setting(compiler: Compiler, setting: Tree) -> Setting:
    kinds = ("raise_flag", "lower_flag", "give_value", "copy_value")
    parts = subtrees(setting)
    guards = [compiler.condition(part) for part in parts if part.data not in kinds]
    return every(guards), [compiler.assignment(part) for part in parts if part.data in kinds]


def _orders(groups: Sequence[Sequence[str]], optional: set[str]) -> Iterator[Template]:
    orders = (tuple(chain(*order)) for order in product(*map(permutations, groups)))
    templates = (
        tuple(chain(*kept))
        for order in orders
        for kept in product(*([(name,), ()] if name in optional else [(name,)] for name in order))
    )
    return (template for template in dict.fromkeys(templates) if len(template) > 1)
