"""Reads the automaton of `regular`, whose states may be any hashable values."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from tauten._arguments import wrong_type
from tauten._containers import members, sequence
from tauten._core import Expr
from tauten._operands import integer, positions_of

_TRIPLES = "(state, value, next state) triples"


def _is_state(given: object) -> bool:
    try:
        hash(given)
    except TypeError:
        return False
    return not isinstance(given, Expr)


def _final_states(accepting: Any, known: Mapping[Any, int]) -> list[Any]:
    """One state may stand alone, even if it is a string or a tuple and so could be iterated."""
    if not isinstance(accepting, Iterable):
        return [accepting]
    is_text = isinstance(accepting, str)
    listed = list(accepting) if is_text else members(accepting, "accepting", "states")
    if _is_state(accepting) and accepting in known:
        return listed if not is_text and all(state in known for state in listed) else [accepting]
    if is_text and not all(letter in known for letter in listed):
        raise wrong_type("accepting", "a list of states", accepting)
    return listed


def numbered_automaton(
    transitions: object, start: Hashable, accepting: object, word: list[Expr]
) -> tuple[list[tuple[int, int, int]], list[int]]:
    """Gives the transitions and the accepting states, with the start as state 0."""
    numbers: dict[Hashable, int] = {}

    def number(state: Any, what: str) -> int:
        if not _is_state(state):
            raise wrong_type(what, "a state, such as a number or a string", state)
        return numbers.setdefault(state, len(numbers))

    word = [letter for letter in word if letter._labels][:1]
    number(start, "start")
    arcs = []
    for transition in members(transitions, "transitions", _TRIPLES):
        if len(parts := sequence(transition, "transitions", _TRIPLES)) != 3:
            raise ValueError(f"transitions: expected {_TRIPLES}, not {len(parts)} items")
        state, value, to = parts
        letter = integer(
            positions_of(value, word), "transitions", "an integer between the two states"
        )
        arcs.append((number(state, "transitions"), letter, number(to, "transitions")))
    finals = _final_states(accepting, numbers)
    return arcs, [number(state, "accepting") for state in finals]
