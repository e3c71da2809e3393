"""Each argument is read as it was meant, or refused with a message that says what is expected."""

import contextlib
import re
import unittest
from collections import ChainMap
from datetime import timedelta
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory
from types import MappingProxyType

import numpy as np
import pandas as pd
import tauten as tn
from tauten import factors, kernel, networks, semirings
from test_factors import Fractions
from test_kernel import Distances

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


class Columns:
    """Like the data frames of polars, it iterates over its columns and converts to its rows."""

    def __init__(self, rows):
        self.rows = np.array(rows)

    def __iter__(self):
        return iter(self.rows.T)

    def __array__(self, dtype=None, copy=None):
        return self.rows


def names():
    """What the calls in the tables below can use."""
    m = tn.Model()
    x, b = m.int_array(3, 0, 2, "x"), m.bool_var("b")
    graph = factors.FactorGraph(semirings.MinPlus())
    graph.add_variable(2), graph.add_variable(2)
    plan = networks.Network()
    plan.add("a", "b", 1, 2)
    edges = [(0, 1, 2), (1, 2, 2)]
    return globals() | {
        **{kind.__name__: kind for kind in (ChainMap, Fraction, Fractions)},
        **{"m": m, "x": x, "b": b, "graph": graph, "plan": plan, "edges": edges},
        "solver": tn.Solver(m),
        "allen": networks.Network("allen"),
        "system": Distances(edges),
        "laws": kernel.LawChecker([1], lambda a, b: a <= b),
        "arcs": [("ab", 0, "cd"), ("cd", 1, "ab")],
        "t": m.interval(1, name="t", deadline=1),
        "grid": [[0, 1], [1, 0]],
        "frame": pd.DataFrame,
        "series": pd.Series,
    }


def solutions(text):
    scope = names()
    scope["m"].add(eval(text, scope))
    return sorted((*each[scope["x"]], each[scope["b"]]) for each in scope["m"].solutions())


# A constraint, and the same in plain lists.
SAME = {
    "tn.only_if([b, x[1] > 0], x[0] > 1)": "~b | (x[1] <= 0) | (x[0] > 1)",
    "tn.all_different(x) == True": "tn.all_different(x)",
    "tn.all_different(x) != tn.all_equal(x)": "tn.n_values(x) != 2",
    "~tn.all_different(x)": "tn.n_values(x) < 3",
    "tn.count(x, 1) + 1 == 3": "tn.count(x, 1) == 2",
    "tn.sum(frame([x, x]) * frame([[1, 2, 3], [4, 5, 6]])) == 12": "x @ [5, 7, 9] == 12",
    "tn.sum(x * series([4, 5, 6], [*'pqr'])) == 9": "x @ [4, 5, 6] == 9",
    "(b * series([1, 2], [*'pq']))['q'] == x[0]": "2 * b == x[0]",
    "b <= series(x)": "b <= x",
    "x <= series([1, 0, 2], [7, 8, 9])": "x <= [1, 0, 2]",
    "tn.Array.of(frame([x])) == 1": "x == 1",
    "tn.Array.of([x[0], b]) != 1": "[x[0] != 1, b != 1]",
    "frame([[x[0] < x[1]], [x[1] < x[2]]])": "[x[0] < x[1], x[1] < x[2]]",
    "tn.all_different(frame([x]))": "tn.all_different(x)",
    "tn.all_different(x, except_=0)": "tn.all_different(x, except_=[0])",
    "tn.n_values(x, frame([2, 1])) == 1": "tn.n_values(x, [1, 2]) == 1",
    "tn.is_in(x[0], frame({1: [0, 2]}))": "x[0] != 1",
    "tn.is_in(x[0], {0: 'off', 2: 'high'})": "x[0] != 1",
    "tn.in_table(x[:2], frame([[0, 1], [2, 2]]))": "tn.in_table(x[:2], [[0, 1], [2, 2]])",
    "tn.in_table(x[:2], Columns([[0, 1], [2, 2]]))": "tn.in_table(x[:2], [[0, 1], [2, 2]])",
    "tn.in_table([x[0], b], frame({'n': [2], 'on': [True]}))": "[x[0] == 2, b]",
    "tn.in_table(x[:2], {(0, 1): 5})": "x[:2] == [0, 1]",
    "tn.not_in_table([b], [[np.True_]])": "~b",
    "tn.element(frame([[2, 0], [1, 2]]), b, x[0]) == 1": "[b, x[0] == 0]",
    "tn.element(Columns([[2, 0], [1, 2]]), b, x[0]) == 1": "[b, x[0] == 0]",
    "tn.element(series([2, 0], [*'pq']), b) == x[0]": "x[0] == 2 - 2 * b",
    "tn.regular(x, frame(arcs), 'ab', 'cd')": "x == [0, 1, 0]",
    "tn.regular(x, [((0, 0), 2, (0, 0))], (0, 0), (0, 0))": "x == 2",
    "tn.regular(x, [(0, 2, 1), (1, 1, 1)], 0, 1)": "x == [2, 1, 1]",
    "tn.regular([b], [('s', 0, 'p'), ('s', 1, 'q')], 's', 'pq')": "True",
    "tn.circuit([x[:2], [3, x[2]]])": "tn.circuit([x[0], x[1], 3, x[2]])",
    "tn.circuit([[1, 2, 0]])": "True",
    "tn.circuit([(0, 1, 1), (1, 2, 1), (2, 0, 1)])": "True",
    "tn.circuit([(0, 1, True), (1, 0, True)])": "True",
    "tn.circuit(frame([(0, 1, b), (1, 0, x[0] > 1)]))": "[b, x[0] > 1]",
    "tn.no_overlap(set(x), 1)": "tn.all_different(x)",
    "tn.no_overlap(series(x), series([1, 2, 0], [*'pqr']))": "tn.no_overlap(x, [1, 2, 0])",
    "tn.no_overlap_boxes(frame([x[:2], [1, 1]]), frame([[1, 1], [1, 1]]))": (
        "(x[0] != 1) | (x[1] != 1)"
    ),
    "tn.cardinality(x, {0, 1}, 1, closed=np.False_)": "tn.all_different(x)",
}

# A mistake, and a part of the message.
REFUSED = {
    "m.int_var(0, 1.5)": "high: expected an integer, not the float 1.5",
    "m.int_var([1, 2], 'n')": "name=",
    "m.int_var('')": "a least and a greatest value",
    "m.int_var([(0, 3), (5, 8)])": "values: expected integers",
    "m.int_var(np.array([(0, 3), (5, 8)]))": "values: expected integers",
    "m.int_array(range(1, 4), 0, 1)": "shape: .* len",
    "m.bool_array(series([2, 2]).index)": "shape: .* len",
    "m.bool_array(3, 4)": "name: expected a string",
    "m.bool_var('\\ud800')": "name: expected valid Unicode",
    "m.add(x[0] > 1, b)": "name: expected a string, not a variable; .* when=",
    "m.add({'low': x[0] > 1})": "values",
    "m.add(series(x) == 1)": "pandas cannot compare",
    "m.add(frame([x]) != 1)": "pandas cannot compare",
    "m.add(series(x) <= b)": "pandas cannot compare",
    "m.add(series(x) != series(x[::-1]))": "pandas cannot compare",
    "x[0] / 2": "write //",
    "m.minimize(x)": "objective: expected an integer or an expression, not an array",
    "solver.assume(b, x[0] > 1)": "name: .* assuming",
    "solver.retract(0)": "what assume returned",
    "tn.sum(MappingProxyType({0: b}))": "values",
    "tn.sum(ChainMap({0: b}))": "values",
    "tn.sum({0: b}.items())": "values",
    "tn.sum(enumerate(x))": "without their keys",
    "tn.sum(series(x).groupby([5, 5, 6]))": "without their keys",
    "tn.sum(frame([[1.0]]))": "expected an integer or an expression, not the float 1.0",
    "tn.is_in(b, x)": "values: expected integers, not a variable",
    "tn.count(1, x)": "the value comes second",
    "tn.subcircuit([(0, 1, ~b), (1, 0, True)])": "not .tail, head",
    "tn.circuit(frame([('p', 'q', b), ('q', 'p', b)]))": "arcs: expected an integer",
    "tn.multiple_circuit([(0, 0, b)])": "no loop at node 0",
    "tn.multiple_circuit([(0, 1, 7)])": "literal that is 0 or 1",
    "tn.multiple_circuit([(0, -1, b)])": "arcs: expected an integer from 0",
    "m.solve().tours([(0, 1, True)])": "stop at node 1",
    "m.interval(-1)": "duration: expected 0 or more",
    "m.interval(1.5)": "duration: .* not the float",
    "m.interval((3, 2))": "duration: expected a least value that is at most",
    "m.interval((1, 2, 3))": "duration: .* not 3 values",
    "m.interval(range(2))": "duration: .* not a range",
    "m.interval(1, 'cut')": "give a name as name=",
    "m.interval(1, 1)": "optional: expected True, False or a condition",
    "m.interval(1, name='t')": "the name 't' is taken",
    "tn.no_overlap(x)": "starts need durations",
    "tn.no_overlap([t], [[0]])": "as setup=",
    "tn.no_overlap(x, 1, setup=np.zeros((3, 3), int))": "setup: expected tasks",
    "tn.no_overlap([t], setup=[[-1]])": r"setup\[0\]\[0\]: expected 0 or more",
    "tn.no_overlap([t], setup=np.zeros((1, 1)))": "setup: expected integers, not the float",
    "tn.no_overlap([t], setup=[[0, 1], [1, 0]])": "rows of setup: 2 given, where 1",
    "tn.no_overlap([t], setup=[[0]], kinds=[1])": "kinds: expected numbers below 1",
    "tn.no_overlap([t], setup=[[0]], kinds=[])": "kinds: 0 given",
    "tn.no_overlap([t], setup=frame([[0]]), kinds=['red'])": "the labels of setup",
    "tn.no_overlap([t], kinds=[0])": "as setup=",
    "tn.cumulative([t], 1)": "tasks, demands and a capacity",
    "tn.cumulative([t], 1, 1, 1)": "no lengths beside tasks",
    "tn.cumulative([t], -1, 1)": "demands: expected 0 or more",
    "tn.cumulative([t], [1, 2], 1)": "demands: 2 given",
    "tn.no_overlap_boxes([(t, t), (t,)])": "intervals of a box",
    "tn.avoid_breaks(t, (1, 2))": "breaks: expected pairs",
    "tn.avoid_breaks(t, [(2, 1)])": "a start and then an end",
    "tn.pause_over_breaks(t, -1, [])": "work: expected 0 or more",
    "m.routes([])": "a row for the depot",
    "m.routes([[0, 1]])": r"cells of distances\[0\]: 2 given",
    "m.routes([[0, 1.5], [1, 0]])": "round to integers",
    "m.routes([[0, -1], [1, 0]])": r"distances\[0\]\[1\]: expected 0 or more",
    "m.routes(frame(grid, columns=[1, 0]))": "labels in the same order",
    "m.routes(frame(grid), demands=series([1, 0], [1, 0]))": "labels in the same order",
    "m.routes(grid, 0)": "vehicles: expected 1 or more",
    "m.routes(grid, 1, 2)": "depot: expected the number of a place",
    "m.routes(grid, demands=[1])": "demands: 1 given, where 2",
    "m.routes(grid, demands=[])": "not an empty list",
    "m.routes(grid, demands=[1, 1])": "0 for the depot",
    "m.routes(grid, demands=-1)": "demands: expected 0 or more",
    "m.routes(grid, capacity=5)": "demands to go with it",
    "m.routes(grid, 3, demands=1, capacity=[1, 2])": "capacity: 2 given, where 3",
    "m.routes(grid, travel_times=[])": "rows of travel_times",
    "m.routes(grid, windows=[(0, 9), (5, 4)])": "an earliest and then a latest",
    "m.routes(grid, optional=[0])": "0 is the depot",
    "m.routes(grid, optional=[1, 1])": "for a mask, pass Booleans",
    "m.routes(grid, coordinates=[(0, 0), (1, np.nan)])": "finite numbers",
    "tn.circuit(m.bool_array((3, 3)))": "not a matrix of Booleans",
    "tn.circuit(set(x))": "order matters",
    "tn.lex_less(set(x), x)": "left: .* order matters",
    "tn.inverse(x, [set(x)])": "backward: .* order matters",
    "tn.arg_max(set(x))": "order matters",
    "tn.cumulative(x, {3, 1, 2}, 1, 1)": "durations: .* order matters",
    "tn.cumulative(m.bool_array((2, 3)), np.ones((3, 2), int), 1, 1)": r"the shape \(2, 3\)",
    "tn.no_overlap(series(x, [*'pqr']), series([1, 2, 3], [*'rqp']))": "labels in the same order",
    "tn.no_overlap(x, np.array([1, 2, 3], 'm8[ns]'))": "expected integers, not timedelta64",
    "tn.no_overlap_boxes({0: x}, {0: x})": "origins: .* values",
    "tn.bin_packing(x, [1, 2, 3], 4)": "loads: .* capacity",
    "tn.element({0: 5, 1: 7}, b)": "cells: .* values",
    "tn.element(b, x)": "cells: expected a list",
    "tn.element(x, b, 2)": r"element\(cells, index\) == result",
    "tn.element([x, x], b)": "needs a column",
    "tn.element(series([5, 7], [1, 2]), b)": "count from 0",
    "tn.in_table([b], [0, 1])": "rows: expected lists",
    "tn.in_table([b], [['*']])": "None for any",
    "tn.in_table(x[:2], [{2, 1}])": "order matters",
    "tn.in_table(x[:2], [{0: 2, 1: 2}])": "values",
    "tn.in_table(series(x[:2], [*'pq']), frame({'q': [0], 'p': [1]}))": "in the same order",
    "tn.regular(x, {('ab', 0): 'cd'}, 'ab', ['cd'])": "triples, not 2 items",
    "tn.regular(x, arcs, ['ab'], ['cd'])": "start: expected a state",
    "tn.regular(x, arcs, 'ab', 'done')": "accepting: expected a list of states",
    "tn.Domain((0, 9))": "Domain.of takes the values",
    "list(m.solve())": "a Result cannot be iterated",
    "b in m.solve().solution": "a Solution cannot be iterated",
    "dict(m.propagate())": "a Propagation cannot be iterated",
    "m.solve(report='page.html')": "report: expected True or False",
    "m.solve(seed=-1)": "seed: expected an integer from 0",
    "m.solve(time_limit='1m')": "time_limit: expected seconds",
    "m.solutions('x')": "project: expected variables",
    "m.propagate(memory_limit='1G')": "memory_limit: expected a number of bytes",
    "tn.load(EXAMPLES / 'queens.mzn', {'n': 4})": "data: expected the path of a file",
    "graph.value_of({0: 1, 1: 0})": "assignment: .* values",
    "graph.add_table({1, 0}, [[0, 1], [2, 3]])": "scope: .* order matters",
    "graph.add_rows([0], {1: 5}, 0)": "a key of rows: expected a list",
    "graph.add_table([0], [[1, 2], [3, 4]])": "a cost: expected an integer or inf",
    "factors.FactorGraph('MinPlus')": "zero, one, plus and times",
    "plan.add(0, 1, 5)": "first: expected a string",
    "plan.add('a', 'b', (1, 5))": "min: expected a number",
    "plan.add('a', 'b', max=np.timedelta64(5, 'm'))": "max: expected a number",
    "tn.Array.of(b)": "cells: expected a list",
    "semirings.check_semiring(Fractions(), 3)": "samples: expected a list",
    "kernel.LawChecker(8, max)": "states: expected a list",
    "kernel.si(system, set(edges))": "order matters",
    "kernel.cd(system, [[0, 1, 2]])": "hashable",
}

# Calls that work, with braces round each argument.
CALLS = """
m.int_var({0}, {1}, {'n'}); m.int_var({[1]}); m.bool_var({'n'}); m.variable({'b'})
m.int_array({2}, {0}, {1}, {'n'}); m.bool_array({2}, {'n'}); m.add({b}, {'n'}, when={b})
m.__iadd__({b}); m.minimize({b}); m.maximize({b}); tn.Solver({m})
m.solve(time_limit={9}, on_solution={id}, seed={1}, report={False})
m.solve(threads={1}, deterministic={True}); m.solve()[{b}]; m.propagate()[{b}]
m.solutions({b}, time_limit={9}, seed={1})
m.count_solutions(order={[b]}, memory_limit={10**6}, time_limit={9}, seed={1}, threads={1})
m.explain(time_limit={9}, seed={1}, report={False}); m.fix(time_limit={9}, seed={1}, report={False})
m.why({b}, time_limit={9}, seed={1}, report={False})
m.propagate({'relational'}, order={[b]}, level={1}, memory_limit={10**6}, time_limit={9})
m.propagate(report={False}, threads={1}); tn.Report('').save({'page.html'})
solver.retract({solver.assume(b)}); solver.assume({b}, {'n'}); solver.assuming({b}).__enter__()
solver.domain({b}); tn.Domain({[(0, 1)]}); tn.Domain.of({[1]})
tn.load({EXAMPLES / 'queens.mzn'}, {EXAMPLES / 'queens.dzn'}, explainable={False})
tn.sum({x}); tn.minimum({x}); tn.maximum({x}); tn.all_of({x}); tn.any_of({x}); b + {b}; b < {b}
tn.quotient({b}, {2}); tn.remainder({b}, {2}); tn.if_then_else({b}, {1}, {2}); tn.is_in({b}, {[1]})
b.implies({b}); tn.only_if({b}, {b}); tn.all_different({x}, except_={[0]}); tn.all_equal({x})
tn.in_table({[b]}, {[[1]]}); tn.not_in_table({[b]}, {[[1]]}); tn.precedence({x}, {[0, 1]})
tn.regular({x}, {arcs}, {'ab'}, {['cd']}); tn.lex_less({x}, {x}); tn.lex_less_equal({x}, {x})
tn.count({x}, {1}) == {b}; tn.n_values({x}, {[0]}); tn.cardinality({x}, {[1]}, {[1]}, closed={True})
tn.arg_max({x}); tn.arg_min({x}); tn.element({x}, {b}); tn.element({[x]}, {b}, {b})
tn.inverse({x}, {x}); tn.circuit({x}); tn.subcircuit({x}); tn.cumulative({x}, {1}, {1}, {2})
tn.no_overlap({x}, {1}); tn.no_overlap_boxes({[x]}, {[x]}); tn.bin_packing({[b]}, {[1]}, {[b]})
m.interval({1}, {True}, {'n'}, earliest={0}, deadline={5}); tn.no_overlap({[t]})
tn.no_overlap([t], setup={grid}, kinds={[1]}); tn.cumulative({[t]}, {1}, {2})
tn.no_overlap_boxes({[[t]]}); tn.alternative({t}, {[t]}); tn.span({t}, {[t]})
tn.avoid_breaks({t}, {[(0, 1)]}); tn.pause_over_breaks({t}, {1}, {[(0, 1)]})
tn.reservoir({x}, {1}, {0}, {9}, {1}); tn.multiple_circuit({[(0, 1, b)]})
m.solve().order({[t]}); m.solve().tours({[]}); m.routes({grid}, {1}, {0}, name={'n'})
m.routes(grid, demands={1}, capacity={1}, optional={True}, coordinates={grid})
m.routes(grid, travel_times={grid}, service_times={1}, windows={[(0, 9), None]})
tn.custom({x}, {Stepping(id)}); step(lambda s: s.fail({[]})); step(lambda s: {1} in s[0])
step(lambda s: s[0].set_min({1}, {[]})); step(lambda s: s[0].set_max({1}, {[]}))
step(lambda s: s[0].fix({1}, {[]})); step(lambda s: s[0].remove({1}, {[]}))
factors.FactorGraph({Fractions()}); graph.add_variable({2}); graph.add_table({[0]}, {[1, 2]})
graph.add_rows({[0]}, {dict()}, {1}); graph.value_of({[0, 1]}); semirings.MinPlus({5})
graph.eliminate(order={[0]}, best={True}, marginals={True}, memory_limit={10**6})
graph.eliminate(time_limit={9}, seed={1}, threads={1})
graph.solve(order={[0]}, memory_limit={10**6}, time_limit={9}, on_solution={id}, seed={1})
graph.count_solutions(order={[0]}, memory_limit={10**6}, time_limit={9}, seed={1}, threads={1})
graph.solve(threads={1}); factors.load_wcsp({'a.wcsp'}); factors.load_uai({'a.uai'}, {None})
factors.FactorGraph(semirings.Boolean()).add_table([], {True})
factors.FactorGraph(semirings.Counting()).add_table([], {1})
factors.FactorGraph(semirings.MaxMin()).add_table([], {1})
factors.FactorGraph(semirings.SumProduct()).add_table([], semirings.Probability(log={0}))
semirings.check_semiring({Fractions()}, [], {Fraction.__eq__})
networks.Network({'rcc8'}); networks.load({EXAMPLES / 'meeting.csv'}, {None}); plan.save({'a.csv'})
allen.relate({'a'}, {'<'}, {'b'}); plan.add({'a'}, {'b'}, {1}, {2}); plan.window({'a'})
plan.try_add({'a'}, {'b'}, {1}, {2}); plan.between({'a'}, {'b'})
plan.propagate({'dpc'}, order={['a', 'b']}, time_limit={9}, report={False}, threads={1})
plan.solve(time_limit={9}, report={False}); plan.explain(time_limit={9}, report={False})
kernel.gi({system}, {edges}, {lambda g: []}, start={edges}, order={'lifo'}, seed={1})
kernel.cd({system}, {edges}, start={edges}, order={'lifo'}, seed={1}); kernel.si({system}, {edges})
kernel.LawChecker([1], {max}); laws.monotonic({abs}); laws.commuting({abs}, {abs})
"""


class Stepping(tn.Propagator):
    def __init__(self, action):
        self.action = action

    def propagate(self, scope):
        self.action(scope)


def step(action):
    model = tn.Model()
    x = model.int_var(0, 3)
    model.add(tn.custom([x], Stepping(action)))
    return model.propagate()[x]


def variants(call, odd):
    """The call with `odd` in place of each argument in turn."""
    parts = re.split("[{}]", call)
    for k in range(1, len(parts), 2):
        yield "".join([*parts[:k], odd, *parts[k + 1 :]])


class Arguments(unittest.TestCase):
    def test_containers_are_read_by_their_contents(self):
        for text, plain in SAME.items():
            with self.subTest(text):
                self.assertTrue(expected := solutions(plain))
                self.assertEqual(solutions(text), expected)

    def test_mistakes_are_named(self):
        for text, message in REFUSED.items():
            with self.subTest(text), self.assertRaisesRegex((TypeError, ValueError), message):
                eval(text, names())

    def test_every_argument_refuses_what_it_cannot_read(self):
        self.enterContext(contextlib.chdir(self.enterContext(TemporaryDirectory())))
        Path("a.wcsp").write_text("a 1 2 0 9\n2\n")
        Path("a.uai").write_text("MARKOV\n1\n2\n0\n")
        wording = "expected|give a|neither|an axis"
        for call in re.split("; |\n", CALLS.strip()):
            with self.subTest(call):
                eval(re.sub("[{}]", "", call), names())
            for text in variants(call, "[[[1j]]]"):
                with self.subTest(text), self.assertRaisesRegex((TypeError, ValueError), wording):
                    eval(text, names())

    def test_a_data_frame_of_costs(self):
        model = tn.Model()
        x = pd.DataFrame(model.bool_array((2, 3)), index=[*"pq"])
        model += tn.sum(x) >= 2
        model.minimize(tn.sum(x * pd.DataFrame([[40, 50, 60], [70, 80, 90]], index=[*"pq"])))
        result = model.solve(time_limit=timedelta(minutes=5), seed=np.uint8(1), report=np.False_)
        self.assertEqual((result.status, result.objective), ("optimal", 90))
        self.assertTrue(result[x].equals(pd.DataFrame([[1, 1, 0], [0, 0, 0]], index=[*"pq"])))
        self.assertEqual(result[x.loc["p"]], [1, 1, 0])
        self.assertEqual(result[MappingProxyType({5: x.loc["p", 0]})], {5: 1})
        self.assertEqual(model.propagate()[x].loc["q", 2], tn.Domain.of([0, 1]))
        self.assertEqual(model.count_solutions(memory_limit=1e9), 57)

    def test_constraints_can_still_be_found_in_lists(self):
        x = tn.Model().bool_array(2)
        first, second = tn.all_different(x), tn.all_equal(x)
        self.assertEqual(([first, second].index(second), {first: 5}[first]), (1, 5))
        self.assertNotIn(first, [second, None])

    def test_a_domain_holds_only_integers(self):
        self.assertEqual([n in tn.Domain.of([1, 2]) for n in (1, 1.5, 2.0)], [True, False, True])

    def test_what_propagators_give(self):
        class Lazy(tn.Propagator):
            def propagate(self, scope):
                yield scope[0].fix(1)

        class Failing(tn.Propagator):
            def propagate(self, scope):
                return np.False_

        self.assertEqual(list(step(lambda s: s[0].set_min(2, s[0].at_most(3)))), [2, 3])
        lazy, failing = tn.Model(), tn.Model()
        lazy.add(tn.custom(lazy.bool_array(1), Lazy()))
        self.assertRaisesRegex(TypeError, "Lazy.propagate: .* not a generator", lazy.solve)
        failing.add(tn.custom(failing.bool_array(1), Failing()))
        self.assertEqual(failing.solve().status, "unsatisfiable")

    def test_tables_of_costs(self):
        graph = names()["graph"]
        graph.add_table([0, 1], pd.DataFrame([[5, 4], [3, 2]]))
        graph.add_table(pd.Series([1]), np.array([2, np.inf]))
        self.assertEqual((graph.solve().solution, graph.solve().objective), ([1, 0], 5))

    def test_what_the_kernel_is_given(self):
        class Named(Distances):
            def changed(self, edge):
                return "node"

        edges = [(0, 1, 2), (1, 2, 2)]
        self.assertEqual(kernel.si(Distances(edges), iter(edges)).applications, 2)
        self.assertRaisesRegex(TypeError, "list of components", kernel.cd, Named(edges), edges)
        laws = kernel.LawChecker(pd.DataFrame([[7], [9]]), lambda a, b: a[0] <= b[0])
        self.assertEqual(laws.inflationary(lambda row: [8]).x.tolist(), [9])
