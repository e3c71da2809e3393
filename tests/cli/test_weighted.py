"""wcsp and UAI files. Random ones are held to enumeration."""

import gzip
import itertools
import lzma
import math
import os
import random
import signal

from command import EXAMPLES, PATIENCE, CommandTest

ROUNDS = max(3, round(40 * float(os.environ.get("TAUTEN_ROUNDS_FACTOR", 1))))
CHANNELS = EXAMPLES / "channels.wcsp"
FROST = EXAMPLES / "frost.uai"


def tuples_of(sizes):
    return list(itertools.product(*map(range, sizes)))


def spaced(*parts):
    return " ".join(map(str, parts))


def random_wcsp(rng):
    """The text, and the cost of each assignment that costs less than the upper bound."""
    sizes = [rng.randint(1, 3) for _ in range(rng.randint(1, 5))]
    top = rng.choice([3, 10, 20, 1000, 2**63 - 1])
    lines, tables, shared = [], [], []

    def cost():
        return rng.choice([0, 0, 0, 1, 1, 2, 3, 5, top])

    for _ in range(rng.randint(0, 7)):
        scope = [rng.randrange(len(sizes)) for _ in range(rng.choice([0, 1, 2, 2, 3, 4]))]
        shape = [sizes[k] for k in scope]
        if fitting := [k for k, (other, _, _) in enumerate(shared) if other == shape]:
            number = rng.choice(fitting)
            _, otherwise, rows = shared[number]
            lines.append(spaced(len(scope), *scope, otherwise, -1 - number))
        else:
            otherwise, every = cost(), tuples_of(shape)
            rows = [(rng.choice(every), cost()) for _ in range(rng.randint(0, len(every)))]
            if sharing := bool(scope) and rng.random() < 0.5:
                shared.append((shape, otherwise, rows))
            lines.append(spaced(len(scope) * (-1 if sharing else 1), *scope, otherwise, len(rows)))
            lines += [spaced(*row, value) for row, value in rows]
        tables.append((scope, otherwise, dict(rows)))
    costs = {
        values: sum(rows.get(tuple(values[k] for k in scope), rest) for scope, rest, rows in tables)
        for values in tuples_of(sizes)
    }
    text = "\n".join([spaced("p", len(sizes), 3, len(tables), top), spaced(*sizes), *lines])
    return text, {values: total for values, total in costs.items() if total < top}


def random_uai(rng):
    """The text, the domain sizes, and the weight of each assignment."""
    sizes = [rng.randint(1, 3) for _ in range(rng.randint(1, 5))]
    scopes = [rng.sample(range(len(sizes)), rng.randint(0, min(3, len(sizes)))) for _ in range(5)]
    lines = ["MARKOV", spaced(len(sizes)), spaced(*sizes), spaced(len(scopes))]
    lines += [spaced(len(scope), *scope) for scope in scopes]
    weights = dict.fromkeys(tuples_of(sizes), 1.0)
    for scope in scopes:
        every = tuples_of([sizes[k] for k in scope])
        table = {row: 0 if rng.random() < 0.1 else 3 * rng.random() for row in every}
        lines.append(spaced(len(table), *table.values()))
        for values in weights:
            weights[values] *= table[tuple(values[k] for k in scope)]
    return "\n".join(lines), sizes, weights


def hard_wcsp():
    """Solutions come at once, and a proof never."""
    rng = random.Random(1)
    pairs = rng.sample(list(itertools.combinations(range(120), 2)), 1500)
    lines = [spaced("p", 120, 4, len(pairs), 10**6), "4 " * 120]
    for pair in pairs:
        cells = [spaced(*row, rng.randrange(9)) for row in tuples_of([4, 4])]
        lines.append(spaced(2, *pair, 0, 16, *cells))
    return "\n".join(lines)


class Weighted(CommandTest):
    def test_wcsp_answers_equal_enumeration(self) -> None:
        for seed in range(ROUNDS):
            rng = random.Random(seed)
            text, costs = random_wcsp(rng)
            flags = ["-"]
            if rng.random() < 0.3:
                flags += ["--assume", "x[0]!=1"]
                costs = {values: cost for values, cost in costs.items() if values[0] != 1}
            with self.subTest(seed=seed):
                self.assertEqual(self.json("count", *flags, input=text)["count"], str(len(costs)))
                verdict = self.json("explain", *flags, input=text)["status"]
                self.assertEqual(verdict, "satisfiable" if costs else "unsatisfiable")
                answer = self.json("solve", *flags, input=text)
                self.assertEqual(answer["status"], "optimal" if costs else "unsatisfiable")
                if not costs:
                    continue
                self.assertEqual(answer["objective"], min(costs.values()))
                self.assertEqual(costs[tuple(answer["solution"].values())], answer["objective"])
                self.check_bounds(self.json("propagate", *flags, input=text), costs)

    def check_bounds(self, moved, costs) -> None:
        unary = list(moved["unary_costs"].values())
        for values, cost in costs.items():
            self.assertLessEqual(moved["bound"] + sum(map(list.__getitem__, unary, values)), cost)
        for ranges, row in zip(moved["domains"].values(), unary, strict=True):
            left = [value for low, high in ranges for value in range(low, high + 1)]
            self.assertEqual(left, [k for k, cost in enumerate(row) if cost is not None])

    def test_uai_answers_equal_enumeration(self) -> None:
        for seed in range(ROUNDS):
            rng = random.Random(seed)
            text, sizes, weights = random_uai(rng)
            seen = {k: rng.randrange(size) for k, size in enumerate(sizes) if rng.random() < 0.2}
            self.file("p.uai.evid", spaced(len(seen), *itertools.chain(*seen.items())))
            weights = {
                values: weight
                for values, weight in weights.items()
                if weight and all(values[k] == value for k, value in seen.items())
            }
            with self.subTest(seed=seed):
                path = self.file("p.uai", text)
                best, summed = self.json("solve", path), self.json("count", "--marginals", path)
                if not weights:
                    self.assertEqual([best["status"], summed["status"]], ["unsatisfiable"] * 2)
                    self.assertIsNone(summed["log_partition"])
                    continue
                total, most = sum(weights.values()), max(weights.values())
                self.assertAlmostEqual(best["objective"], math.log(most))
                self.assertAlmostEqual(weights[tuple(best["solution"].values())], most)
                self.assertAlmostEqual(summed["log_partition"], math.log(total))
                for k, size in enumerate(sizes):
                    for value in range(size):
                        part = sum(weights[values] for values in weights if values[k] == value)
                        self.assertAlmostEqual(summed["marginals"][f"x[{k}]"][value], part / total)

    def test_text_follows_the_competitions(self) -> None:
        ending = r"s OPTIMUM FOUND\nv 2 1 0 1\n"
        self.assertRegex(self.tauten("solve", CHANNELS).stdout, rf"^(o \d+\n)*o 8\n{ending}$")
        each = self.tauten("solve", "-a", "-s", "--order", "3,x[1]", CHANNELS).stdout
        self.assertRegex(each, rf"^(o \d+\nv [\d ]+\n)+{ending}c objectiveBound=8\n")
        self.assertNotIn("v ", self.tauten("solve", "--summary", CHANNELS).stdout)
        refuted = self.tauten("solve", "--assume", "x[0]>2", CHANNELS).stdout
        self.assertEqual(refuted, "s UNSATISFIABLE\n")

    def test_content_decides_the_format(self) -> None:
        text = CHANNELS.read_text()
        for saved in (
            lzma.compress(text.encode()),
            text.replace("\n", "\r\n").encode("utf-16"),
            text.replace("\n", "\r").encode("utf-8-sig"),
            *(text.replace("channels 4", f"{name} 4").encode() for name in ("var", "7", "c", "p")),
        ):
            self.assertEqual(self.json("solve", self.file("saved", saved))["objective"], 8)
        odd = text.replace("channels 4", "BAYES 4")
        self.assertEqual(self.json("solve", self.file("a.wcsp", odd))["objective"], 8)
        self.assertEqual(self.json("solve", "--format", "wcsp", "-", input=odd)["objective"], 8)
        for other in (
            "c 1 2 3 4\np sp 2 1\na 1 2 3\n",
            "% 1 2 3 4\nvar 1..2: x;\nsolve satisfy;\n",
        ):
            self.assertEqual(self.json("solve", "-", input=other)["status"], "satisfiable")

    def test_evidence_is_found_named_or_left_out(self) -> None:
        path = self.file("a.uai.gz", gzip.compress(FROST.read_bytes()))
        self.assertEqual(self.tauten("count", path).stderr, "")
        self.file("a.uai.evid", "1\n1 0 1\n")
        self.assertIn("a.uai.evid, which observes 1 of 3", self.tauten("count", path).stderr)
        for flags, probability in (
            ([], 0.2),
            (["--evidence", "none"], 1),
            (["--evidence", self.file("other", "1 1 1")], 0.1),
        ):
            answer = self.json("count", *flags, path)
            self.assertAlmostEqual(answer["log_partition"], math.log(probability))
        run = self.tauten("solve", "--evidence", self.file("bad", "\n1 0 2"), path, status=1)
        self.assertIn("bad:2: value 2 is out of range", run.stderr)

    def test_other_algorithms_take_the_hard_part(self) -> None:
        answer = self.json("propagate", "--algorithm", "ac3", "--assume", "x[0]=1", CHANNELS)
        self.assertEqual((answer["domains"]["x[1]"], answer["skipped"]), ([[0, 0], [2, 2]], 7))
        answer = self.json("propagate", FROST)
        self.assertEqual((answer["domains"]["x[2]"], answer["skipped"]), ([[1, 1]], 3))
        [reason] = self.json("explain", "--why", "x[2]=1", FROST)["constraints"]
        self.assertEqual((reason["file"], reason["line"]), (f"{FROST}.evid", 1))
        dear = self.json("explain", "-", input="p 1 2 3 5\n2\n1 0 3 0\n1 0 0 0\n0 2 0")
        self.assertEqual([each["line"] for each in dear["constraints"]], [3, 5, 1])

    def test_no_flag_is_ignored_in_silence(self) -> None:
        chain, page = EXAMPLES / "chain.xml", self.folder / "page"
        for status, cause, *arguments in (
            (0, "-n has no effect", "solve", "-n", "3", CHANNELS),
            (0, "-f has no effect", "solve", "-f", CHANNELS),
            (0, "--no-learning has no effect", "solve", "--no-learning", FROST),
            (0, "one thread", "propagate", "-p", "2", CHANNELS),
            (2, "--checkpoint does not apply", "solve", "--checkpoint", page, CHANNELS),
            (2, "--checkpoint does not apply", "count", "--checkpoint", page, CHANNELS),
            (2, "--checkpoint does not apply", "count", "--checkpoint", page, FROST),
            (2, "--report does not apply", "solve", "--report", page, CHANNELS),
            (2, "--report", "count", "--report", page, CHANNELS),
            (2, "--order does not apply", "propagate", "--order", "1", CHANNELS),
            (2, "--level does not apply", "propagate", "--level", "2", CHANNELS),
            (2, "no variable 'x[4]'", "solve", "--order", "x[4]", CHANNELS),
            (2, "--order for wcsp and UAI files only", "solve", "--order", "x[0]", chain),
            (2, "--marginals is for UAI", "count", "--marginals", CHANNELS),
            (2, "--evidence is for UAI", "solve", "--evidence", "none", chain),
            (2, "goes after --evidence", "solve", FROST, FROST),
            (2, "for networks only", "solve", "--calculus", "allen", CHANNELS),
            (1, "cannot write the tables", "propagate", "--output", page, CHANNELS),
            (1, "the LG format", "count", self.file("a.LG", FROST.read_text())),
        ):
            self.assertIn(cause, self.tauten(*arguments, status=status).stderr)

    def test_a_stop_gives_the_best_so_far(self) -> None:
        path = self.file("hard.wcsp", hard_wcsp())
        process = self.start("solve", path)
        first = process.stdout.readline()
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(PATIENCE), 0)
        self.assertRegex(first + process.stdout.read(), r"^(o \d+\n)+s SATISFIABLE\nv( \d){120}\n")
        answer = self.json("solve", "-t", "200", "--memory-limit", "64K", path)
        self.assertFalse(answer["complete"])
        self.assertLess(answer.get("bound", 0), answer.get("objective", 10**6))
