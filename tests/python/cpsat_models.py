"""Draws small CP-SAT models as text, with every kind of constraint and its corner cases."""

import itertools
import random

NO_LIMIT = 2**63 - 1


def text_of(message):
    """A message is a dict, and a list stands for a repeated field."""
    return " ".join(
        f"{name} {{ {text_of(item)} }}" if isinstance(item, dict) else f"{name}: {item}"
        for name, value in message.items()
        for item in (value if isinstance(value, list) else [value])
    )


class RandomModel:
    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        self.domains, self.constraints, self.rest = [], [], {}
        self.booleans = [self.variable(0, 1) for _ in range(draw.randint(1, 3))]
        self.integers = [self.integer() for _ in range(draw.randint(1, 3))]
        if draw.random() < 0.2:
            self.booleans.append(self.variable(*[draw.randint(0, 1)] * 2))
        kinds = [getattr(self, name) for name in dir(self) if name.startswith("add_")]
        for _ in range(draw.choice([1, 1, 2, 2, 3])):
            if self.size() < 1500:
                draw.choice(kinds)()
        if draw.random() < 0.15:
            self.rest["assumptions"] = self.literals(1, 3)

    def text(self, **more):
        variables = [{"domain": domain} for domain in self.domains]
        return text_of({"variables": variables, "constraints": self.constraints} | self.rest | more)

    def size(self):
        total = 1
        for domain in self.domains:
            total *= sum(domain[1::2]) - sum(domain[::2]) + len(domain) // 2
        return total

    def objective(self):
        draw = self.draw
        chosen = draw.sample(range(len(self.domains)), min(len(self.domains), draw.randint(1, 5)))
        if draw.random() < 0.3:
            weights = [draw.choice([0.5, -1.25, 0.1, 3, -0.7, 1 / 3]) for _ in chosen]
            goal = {"vars": chosen, "coeffs": weights, "offset": draw.choice([0, 0.3])}
            return {"floating_point_objective": goal | {"maximize": draw.random() < 0.5}}
        goal = {"vars": chosen, "coeffs": [draw.randint(-5, 5) for _ in chosen]}
        goal |= {"offset": draw.choice([0, 2, -1.5]), "scaling_factor": draw.choice([0, -1, 2.5])}
        return {"objective": goal | ({"domain": self.domain(-6, 9)} if draw.random() < 0.2 else {})}

    def variable(self, *domain):
        self.domains.append(list(domain))
        return len(self.domains) - 1

    def domain(self, low, high):
        """Returns the ends of some ranges."""
        values = {v for v in range(low, high + 1) if self.draw.random() < 0.7} or {low}
        starts = sorted(v for v in values if v - 1 not in values)
        ends = sorted(v for v in values if v + 1 not in values)
        return [end for pair in zip(starts, ends, strict=True) for end in pair]

    def integer(self):
        low = self.draw.randint(-3, 1)
        high = low + self.draw.choice([0, 2, 3, 4, 4])
        return self.variable(*(self.domain(low, high) if self.draw.random() < 0.3 else (low, high)))

    def literal(self):
        variable = self.draw.choice(self.booleans)
        return variable if self.draw.random() < 0.6 else ~variable

    def literals(self, least, most):
        return [self.literal() for _ in range(self.draw.randint(least, most))]

    def expression(self, most=1):
        draw = self.draw
        count = draw.choice([0, 1, 1, 1, 1, most])
        return {
            "vars": draw.choices(self.integers * 3 + self.booleans, k=count),
            "coeffs": draw.choices([1, 1, 1, 1, -1, 2, -2], k=count),
            "offset": draw.choice([0, 0, 0, 1, 2, -1]),
        }

    def expressions(self, least, most, width=1):
        return [self.expression(width) for _ in range(self.draw.randint(least, most))]

    def natural(self, least=0):
        """Returns an expression that is never below `least`."""
        if self.draw.random() < 0.5:
            return {"offset": least + self.draw.randint(0, 2)}
        variable = self.draw.choice(self.integers + self.booleans)
        return {"vars": [variable], "coeffs": [1], "offset": least - self.domains[variable][0]}

    def post(self, kind, body, enforcement=None):
        if enforcement is None:
            enforcement = self.literals(1, 2) if self.draw.random() < 0.3 else []
        self.constraints.append({"enforcement_literal": enforcement, kind: body})
        return len(self.constraints) - 1

    def add_logic(self):
        kind = self.draw.choice(["bool_or", "bool_and", "bool_xor", "at_most_one", "exactly_one"])
        self.post(kind, {"literals": self.literals(0, 4)})

    def add_linear(self):
        draw, row = self.draw, self.expression(3)
        limit = row.pop("offset")
        below, above = [-NO_LIMIT - 1, limit - 1], [limit + 1, NO_LIMIT]
        domains = [self.domain(-4, 4), [limit, limit], below, above, below + above]
        self.post("linear", row | {"domain": draw.choice(domains)})

    def add_maximum(self):
        self.post("lin_max", {"target": self.expression(2), "exprs": self.expressions(1, 3, 2)})

    def add_product(self):
        self.post("int_prod", {"target": self.expression(), "exprs": self.expressions(0, 3)})

    def add_division(self):
        divisor = self.draw.choice([self.natural(1), {"offset": -2}, self.expression()])
        self.post("int_div", {"target": self.expression(), "exprs": [self.expression(), divisor]})

    def add_remainder(self):
        operands = [self.expression(), self.natural(1)]
        self.post("int_mod", {"target": self.expression(), "exprs": operands})

    def add_all_different(self):
        self.post("all_diff", {"exprs": self.expressions(0, 4)})

    def add_element(self):
        if self.draw.random() < 0.3:
            index, target, *cells = self.draw.choices(self.integers + self.booleans, k=5)
            return self.post("element", {"index": index, "target": target, "vars": cells})
        ends = {"linear_index": self.expression(), "linear_target": self.expression()}
        self.post("element", ends | {"exprs": self.expressions(1, 4)})

    def add_table(self):
        draw, scope = self.draw, self.expressions(1, 3)
        values = [draw.randint(-1, 2) for _ in range(len(scope) * draw.choice([0, 3, 9]))]
        self.post("table", {"exprs": scope, "values": values, "negated": draw.random() < 0.4})

    def add_automaton(self):
        draw, states = self.draw, [-1, 0, 7]
        arcs = [arc for arc in itertools.product(states, range(-1, 3)) if draw.random() < 0.7]
        automaton = {
            "exprs": self.expressions(0, 3),
            "starting_state": draw.choice(states),
            "final_states": draw.sample(states, draw.randint(0, 3)),
            "transition_tail": [tail for tail, _ in arcs],
            "transition_head": [draw.choice(states) for _ in arcs],
            "transition_label": [label for _, label in arcs],
        }
        self.post("automaton", automaton)

    def add_inverse(self):
        size = self.draw.randint(1, 3)
        pool = self.integers + [self.variable(0, size - 1) for _ in range(2 * size - 2)]
        cells = self.draw.choices(pool, k=2 * size) if self.draw.random() < 0.3 else pool[::-1] * 2
        self.post("inverse", {"f_direct": cells[:size], "f_inverse": cells[size : 2 * size]})

    def graph(self, nodes, first_loop):
        draw = self.draw
        arcs = [(a, b) for a in nodes for b in nodes if a != b or a >= first_loop]
        arcs = draw.sample(arcs, min(len(arcs), draw.randint(3, 9)))
        arcs += [arc for arc in arcs[:1] if arc[0] != arc[1] and draw.random() < 0.2]
        literals = [self.literal() if draw.random() < 0.2 else self.variable(0, 1) for _ in arcs]
        return {"tails": [a for a, _ in arcs], "heads": [b for _, b in arcs], "literals": literals}

    def add_circuit(self):
        self.post("circuit", self.graph(self.draw.sample(range(6), self.draw.randint(1, 4)), 0))

    def add_routes(self):
        self.post("routes", self.graph(range(self.draw.randint(2, 4)), 1))

    def interval(self):
        draw, start = self.draw, self.expression()
        if draw.random() < 0.7:
            size = {"offset": draw.choice([0, 1, 1, 2, 3])}
            end = start | {"offset": start["offset"] + size["offset"]}
        else:
            size = self.natural() if draw.random() < 0.7 else self.expression()
            end = self.expression() if self.size() > 500 else self.fresh(-1, 3)
        enforcement = self.literals(1, 2) if draw.random() < 0.4 else []
        return self.post("interval", {"start": start, "size": size, "end": end}, enforcement)

    def fresh(self, low, high):
        return {"vars": [self.variable(low, high)], "coeffs": [1]}

    def intervals(self, count):
        own = [self.interval() for _ in range(count)]
        return self.draw.choices(own, k=count) if self.draw.random() < 0.1 else own

    def add_no_overlap(self):
        self.post("no_overlap", {"intervals": self.intervals(self.draw.randint(1, 4))})

    def add_no_overlap_2d(self):
        count = self.draw.randint(1, 3)
        sides = {"x_intervals": self.intervals(count), "y_intervals": self.intervals(count)}
        self.post("no_overlap_2d", sides)

    def add_cumulative(self):
        tasks = self.intervals(self.draw.randint(0, 4))
        capacity = self.natural(1) if self.draw.random() < 0.7 else self.expression()
        demands = [self.natural() for _ in tasks]
        self.post("cumulative", {"intervals": tasks, "demands": demands, "capacity": capacity})

    def add_reservoir(self):
        draw, times = self.draw, self.expressions(0, 4)
        # CP-SAT aborts on some negated literals here.
        active = self.draw.choices(self.booleans, k=len(times))
        reservoir = {
            "time_exprs": times,
            "level_changes": [draw.choice([self.expression(), {"offset": -2}]) for _ in times],
            "active_literals": active if draw.random() < 0.5 else [],
            "min_level": -draw.randint(0, 2),
            "max_level": draw.randint(0, 3),
        }
        self.post("reservoir", reservoir)

    def add_both_halves(self):
        """This is how a CP-SAT user reifies a row. Some pairs are just short of opposite."""
        draw, row, literal = self.draw, self.expression(2), self.literal()
        limit, shift = row.pop("offset"), draw.choice([0, 0, 0, 1, -1])
        below, above = [-NO_LIMIT - 1, limit - 1], [limit + 1 + shift, NO_LIMIT]
        halves = draw.choice([([limit, limit], below + above), ([-NO_LIMIT - 1, limit], above)])
        for guard, domain in zip((literal, ~literal), halves, strict=True):
            self.post("linear", row | {"domain": domain}, [guard])

    def add_one_hot(self):
        draw, x = self.draw, self.draw.choice(self.integers)
        values = [self.domains[x][0] + k for k in range(draw.randint(2, 5))]
        values[-1] = draw.choice([values[-1]] * 4 + values)
        flags = [self.literal() if draw.random() < 0.1 else self.variable(0, 1) for _ in values]
        self.post(
            draw.choice(["exactly_one"] * 3 + ["at_most_one", "bool_or"]), {"literals": flags}
        )
        if draw.random() < 0.5 and min(flags) >= 0:
            row = {"vars": [*flags, x], "coeffs": [*values, -1], "domain": [0, 0]}
            return self.post("linear", row, [])
        for flag, value in zip(flags, values, strict=True):
            self.post("linear", {"vars": [x], "coeffs": [1], "domain": [value, value]}, [flag])
