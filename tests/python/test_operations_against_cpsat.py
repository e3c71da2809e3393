"""Random shops and routes must have the optimum that CP-SAT finds for a model written apart."""

import itertools
import math
import os
import random
import unittest
from collections import namedtuple

import tauten as tn

try:
    from ortools.sat.python import cp_model
except ImportError:
    cp_model = None

ROUNDS = math.ceil(25 * float(os.environ.get("TAUTEN_ROUNDS_FACTOR", "1")))
Task = namedtuple("Task", "ours start end present interval")
Mode = namedtuple("Mode", "ours start length present")


class Shop:
    """It builds one random flexible shop in both solvers."""

    def __init__(self, draw):
        self.draw, self.m, self.c = draw, tn.Model(), cp_model.CpModel()
        self.unit = draw.choice([1, 1, 1000])
        self.horizon = draw.choice([25, 40, 300]) * self.unit
        self.machines = [[] for _ in range(draw.randint(1, 3))]
        self.tasks, self.costs = [], []
        ends = [self.add_job() for _ in range(draw.randint(2, 4))]
        for modes in filter(None, self.machines):
            (self.add_setups if draw.random() < 0.5 else self.add_machine)(modes)
        self.add_side_constraints()
        self.add_objective(ends)

    def time(self, least, most):
        return self.draw.randint(least, most) * self.unit

    def their_time(self, least=0):
        return self.c.new_int_var(least, 2 * self.horizon, "")

    def add_job(self):
        optional = self.draw.random() < 0.2
        ours = self.m.bool_var() if optional else False
        theirs = self.c.new_bool_var("") if optional else self.c.new_constant(1)
        if optional:
            fine = self.time(1, 15)
            self.costs.append((fine * (1 - ours), fine * (1 - theirs)))
        job = [self.add_task(ours, theirs) for _ in range(self.draw.randint(1, 3))]
        for before, after in itertools.pairwise(job):
            self.m.add(before.ours.end <= after.ours.start, when=after.ours.present)
            self.c.add(before.end <= after.start).only_enforce_if(theirs)
        end = self.their_time()
        self.c.add(end == job[-1].end).only_enforce_if(theirs)
        return tn.if_then_else(ours, job[-1].ours.end, 0) if optional else job[-1].ours.end, end

    def add_task(self, optional, present):
        draw, m, c = self.draw, self.m, self.c
        machines = draw.sample(self.machines, draw.randint(1, len(self.machines)))
        lengths = [self.time(1, 7) for _ in machines]
        earliest = draw.choice([0, 0, self.time(0, 6)])
        span = min(lengths), max(lengths)
        ours = m.interval(span, optional, earliest=earliest, deadline=self.horizon)
        start, length, end = self.their_time(earliest), c.new_int_var(*span, ""), self.their_time()
        c.add(end <= self.horizon).only_enforce_if(present)
        modes = [Mode(m.interval(each, True), start, each, c.new_bool_var("")) for each in lengths]
        m.add(tn.alternative(ours, [mode.ours for mode in modes]))
        c.add(sum(mode.present for mode in modes) == present)
        for machine, mode in zip(machines, modes, strict=True):
            machine.append(mode)
            c.add(length == mode.length).only_enforce_if(mode.present)
            if draw.random() < 0.15:
                self.add_break(mode, self.time(1, 10))
        interval = c.new_optional_interval_var(start, length, end, present, "")
        self.tasks.append(Task(ours, start, end, present, interval))
        return self.tasks[-1]

    def add_break(self, mode, begin):
        end, before = begin + 3 * self.unit, self.c.new_bool_var("")
        self.m.add(tn.avoid_breaks(mode.ours, [(begin, end)]))
        self.c.add(mode.start + mode.length <= begin).only_enforce_if(mode.present, before)
        self.c.add(mode.start >= end).only_enforce_if(mode.present, ~before)

    def add_machine(self, modes):
        self.m.add(tn.no_overlap([mode.ours for mode in modes]))
        make = self.c.new_optional_fixed_size_interval_var
        self.c.add_no_overlap([make(mode.start, mode.length, mode.present, "") for mode in modes])

    def add_setups(self, modes):
        c = self.c
        setup = [[self.draw.choice([0, 1, 2, 12]) * self.unit for _ in modes] for _ in modes]
        self.m.add(tn.no_overlap([mode.ours for mode in modes], setup=setup))
        idle = c.new_bool_var("")
        arcs = [(0, 0, idle)]
        for i, mode in enumerate(modes, 1):
            arcs += [(0, i, c.new_bool_var("")), (i, 0, c.new_bool_var("")), (i, i, ~mode.present)]
            c.add_implication(mode.present, ~idle)
        for (i, a), (j, b) in itertools.permutations(enumerate(modes), 2):
            arcs.append((i + 1, j + 1, c.new_bool_var("")))
            c.add(a.start + a.length + setup[i][j] <= b.start).only_enforce_if(arcs[-1][2])
        c.add_circuit(arcs)

    def add_side_constraints(self):
        draw, m, c = self.draw, self.m, self.c
        ours, starts, _, presences, intervals = zip(*self.tasks, strict=True)
        if draw.random() < 0.4:
            demands, capacity = [draw.randint(0, 3) for _ in ours], draw.randint(3, 5)
            m.add(tn.cumulative(ours, demands, capacity))
            c.add_cumulative(intervals, demands, capacity)
        if draw.random() < 0.3:
            changes = [draw.randint(-2, 3) for _ in ours]
            made = [change * task.present for change, task in zip(changes, ours, strict=True)]
            m.add(tn.reservoir([task.start for task in ours], made, -1, 6))
            c.add_reservoir_constraint_with_active(starts, changes, presences, -1, 6)
        if draw.random() < 0.4:
            (a, b), lag = draw.sample(self.tasks, 2), self.time(0, 8)
            m.add(b.ours.start <= a.ours.start + lag, when=a.ours.present & b.ours.present)
            c.add(b.start <= a.start + lag).only_enforce_if(a.present, b.present)

    def add_objective(self, ends):
        if self.draw.random() < 0.5:
            makespan = self.their_time()
            self.c.add_max_equality(makespan, [end for _, end in ends])
            self.costs.append((tn.maximum(end for end, _ in ends), makespan))
            ends = []
        for ours, theirs in ends:
            weight, due, late = self.draw.randint(1, 4), self.time(0, 12), self.their_time()
            self.c.add(late >= theirs - due)
            self.costs.append((weight * tn.maximum(0, ours - due), weight * late))
        self.m.minimize(tn.sum(cost for cost, _ in self.costs))
        self.c.minimize(sum(cost for _, cost in self.costs))


def shop(draw):
    both = Shop(draw)
    return both.m, both.c


def routes(draw):
    m, c = tn.Model(), cp_model.CpModel()
    n, vehicles = draw.randint(4, 8), draw.randint(1, 3)
    stops = range(1, n)
    places = [(draw.randint(0, 50), draw.randint(0, 50)) for _ in range(n)]
    distances = [[round(math.dist(a, b)) for b in places] for a in places]
    for _ in range(draw.choice([0, 0, 2, 30])):
        a, b = draw.sample(range(n), 2)
        distances[a][b] = draw.randint(0, 80)
    optional = [stop for stop in stops[1:] if draw.random() < 0.3] if draw.random() < 0.3 else []
    pairs = [*itertools.permutations(range(n), 2), *((stop, stop) for stop in optional)]
    arcs = {pair: c.new_bool_var("") for pair in pairs}
    c.add_multiple_circuit([(*pair, taken) for pair, taken in arcs.items()])
    c.add(sum(arcs[0, stop] for stop in stops) <= vehicles)
    given = {}
    if draw.random() < 0.6:
        demands = [0] + [draw.randint(0, 9) for _ in stops]
        capacity = max(9, sum(demands) // vehicles + draw.randint(0, 9))
        given |= {"demands": demands, "capacity": capacity}
        loads = [c.new_int_var(demand, capacity, "") for demand in demands]
        for a, b in itertools.permutations(stops, 2):
            c.add(loads[b] >= loads[a] + demands[b]).only_enforce_if(arcs[a, b])
    if draw.random() < 0.4:
        openings = [draw.randint(0, 120) for _ in stops]
        given["windows"] = [(0, 500)] + [(t, t + draw.randint(40, 200)) for t in openings]
        times = [c.new_int_var(*window, "") for window in given["windows"]]
        for a, b in itertools.permutations(range(n), 2):
            ready = (times[a] if a else 0) + distances[a][b]
            c.add(ready <= (times[b] if b else 500)).only_enforce_if(arcs[a, b])
    ours = m.routes(distances, vehicles, optional=optional or False, **given)
    for taken in (0, 1):
        if draw.random() < 0.3:
            a, b = draw.sample(stops, 2)
            m.add((ours.successor[a] == b) == taken)
            c.add(arcs[a, b] == taken)
    m.minimize(ours.distance + sum(25 * (1 - ours.visited[stop]) for stop in optional))
    c.minimize(sum((25 if a == b else distances[a][b]) * arc for (a, b), arc in arcs.items()))
    return m, c


@unittest.skipIf(cp_model is None, "the package ortools is missing")
class AgainstCpSat(unittest.TestCase):
    def compare(self, make):
        for seed in range(ROUNDS):
            ours, theirs = make(random.Random(seed))
            peer = cp_model.CpSolver()
            peer.parameters.num_workers = 1
            solved = peer.solve(theirs) == cp_model.OPTIMAL
            expected = (
                ("optimal", round(peer.objective_value)) if solved else ("unsatisfiable", None)
            )
            result = ours.solve(threads=2 if seed % 7 == 0 else 1)
            self.assertEqual((result.status, result.objective), expected, f"seed {seed}")

    def test_shops(self):
        self.compare(shop)

    def test_routes(self):
        self.compare(routes)
