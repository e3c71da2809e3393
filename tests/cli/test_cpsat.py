"""CP-SAT files: both encodings, the corners of their meaning, and what is refused."""

import gzip
import json

from command import EXAMPLES, CommandTest

LEAST, MOST = -(2**63), 2**63 - 1


def varint(number: int) -> bytes:
    number %= 2**64
    return bytes([number]) if number < 128 else bytes([number % 128 + 128]) + varint(number >> 7)


def field(number: int, *parts: bytes) -> bytes:
    body = b"".join(parts)
    return varint(8 * number + 2) + varint(len(body)) + body


def packed(number: int, *values: int) -> bytes:
    return field(number, *map(varint, values))


# x and y lie in -2..5 and add up to 7, and x is minimised.
VARIABLES = b"".join(field(2, field(1, name), packed(2, -2, 5)) for name in (b"x", b"y"))
ROW = field(12, packed(1, 0, 1), packed(2, 1, 1), packed(3, 7, 7))
BINARY = VARIABLES + field(3, field(1, b"total"), ROW) + field(4, packed(1, 0), packed(4, 1))


def model(domains: dict[str, list[int]], *constraints: str, rest: str = "") -> str:
    """Each variable and each constraint has a line."""
    lines = [f'variables {{ name: "{name}" domain: {ends} }}' for name, ends in domains.items()]
    return "\n".join([*lines, *(f"constraints {{ {each} }}" for each in constraints), rest])


def var(index: int, offset: int = 0) -> str:
    return f"{{ vars: {index} coeffs: 1 offset: {offset} }}"


def task(start: int, size: int, condition: str = "") -> str:
    parts = f"start {var(start)} size {{ offset: {size} }} end {var(start, size)}"
    return f"enforcement_literal: [{condition}] interval {{ {parts} }}"


class CpSat(CommandTest):
    def solved(self, content: str | bytes, *flags: str):
        return self.json("solve", self.file("problem", content), *flags)

    def count(self, text: str) -> int:
        return int(self.json("count", self.file("problem", text))["count"])

    def error(self, content: str | bytes) -> str:
        return self.tauten("solve", self.file("m.pb", content), status=1).stderr


class Encodings(CpSat):
    def test_binary_is_known_by_its_content(self) -> None:
        for content in (BINARY, field(1, b"a name") + BINARY, gzip.compress(BINARY)):
            self.assertEqual(self.solved(content)["solution"], {"x": 2, "y": 5})

    def test_text_as_people_save_it(self) -> None:
        text = (EXAMPLES / "machine.pbtxt").read_text()
        for content in (text.replace("\n", "\r\n").encode("utf-8-sig"), text.encode("utf-16")):
            self.assertEqual(self.solved(content)["objective"], 9)

    def test_a_cut_within_any_field_is_reported(self) -> None:
        whole = {len(VARIABLES) // 2, len(VARIABLES), len(BINARY) - 8}
        for size in set(range(2, len(BINARY))) - whole:
            self.assertRegex(self.error(BINARY[:size]), "m.pb: the file is truncated: it ends")
        self.assertIn("within constraint 0 at byte", self.error(BINARY[: len(VARIABLES) + 5]))

    def test_unknown_fields_are_refused(self) -> None:
        self.assertRegex(
            self.error(VARIABLES + field(3, field(1, b"new"), field(31))),
            "constraint 0 'new': the field with the number 31",
        )
        self.assertRegex(
            self.error(model({"x": [0, 1]}, "sorted { }")), 'm.pb:2: the field "sorted" is not'
        )

    def test_invalid_models_name_the_line_and_the_cause(self) -> None:
        for constraint, cause in (
            ("bool_or { literals: 5 }", "refers to variable 5, but there are only 1"),
            ("bool_or { literals: 0 }", "'x' is used as a literal"),
            ("linear { vars: 0 domain: [0, 1] }", "different lengths, 1 and 0"),
            ("linear { domain: [3, 1] }", "not in ascending order"),
            ("no_overlap { intervals: 0 }", "constraint 0, which is no interval"),
            (f"int_mod {{ exprs {var(0)} exprs {var(0)} }}", "modulus must have positive"),
            ("reservoir { min_level: 1 max_level: 2 }", "must allow the level 0"),
            ("linear { vars: oops }", "Expected integer"),
        ):
            with self.subTest(constraint):
                self.assertRegex(self.error(model({"x": [0, 5]}, constraint)), f"m.pb:2: .*{cause}")

    def test_braces_in_names_and_comments_shift_no_line(self) -> None:
        text = 'name: "{\\"<" # {\nvariables [{ domain: [0, 1] },\n< domain: [0] >]'
        self.assertIn("m.pb:3: variable 1: the domain has an odd", self.error(text))

    def test_a_saved_model_keeps_its_meaning(self) -> None:
        rest = "assumptions: -1 solution_hint { vars: 1 values: 4 }"
        source = self.file("m.pbtxt", model({"b": [0, 1], "x": [0, 9]}, rest=rest))
        self.tauten("propagate", source, "-o", saved := self.folder / "m.json")
        self.assertEqual(json.loads(saved.read_text())["conventions"], "cpsat")
        self.assertEqual(self.json("solve", saved)["solution"], {"b": 0, "x": 4})


class Meaning(CpSat):
    def test_division_truncates_and_the_remainder_has_the_sign_of_the_dividend(self) -> None:
        operands = "exprs { offset: -7 } exprs { offset: 2 }"
        text = model(
            {"q": [-9, 9], "r": [-9, 9]},
            f"int_div {{ target {var(0)} {operands} }}",
            f"int_mod {{ target {var(1)} {operands} }}",
        )
        self.assertEqual(self.solved(text)["solution"], {"q": -3, "r": -1})

    def test_a_task_of_no_length_lies_outside_others_if_it_is_present(self) -> None:
        domains = {"long": [0, 0], "point": [0, 4], "there": [0, 1]}
        machine = "no_overlap { intervals: [0, 1] }"
        self.assertEqual(self.count(model(domains, task(0, 4), task(1, 0), machine)), 2 * 2)
        self.assertEqual(self.count(model(domains, task(0, 4), task(1, 0, "2"), machine)), 2 + 5)

    def test_an_event_may_be_active_under_a_negated_literal(self) -> None:
        events = f"time_exprs {var(1)} level_changes {{ offset: 3 }} active_literals: -1"
        text = model({"off": [0, 1], "t": [0, 0]}, f"reservoir {{ max_level: 2 {events} }}")
        self.assertEqual((self.count(text), self.solved(text)["solution"]["off"]), (1, 1))

    def test_the_ends_of_64_bits_are_no_limit(self) -> None:
        row = f"linear {{ vars: 0 coeffs: 1 domain: [{LEAST}, 2, 7, {MOST}] }}"
        self.assertEqual(self.count(model({"x": [0, 4, 6, 9]}, row)), 6)

    def test_objectives_are_in_the_units_of_the_file(self) -> None:
        for objective, value in (
            ("objective { vars: 0 coeffs: -1 offset: 0.5 scaling_factor: -2 }", 5),
            ("floating_point_objective { vars: 0 coeffs: 0.1 offset: 0.2 maximize: true }", 0.5),
        ):
            answer = self.solved(model({"x": [1, 3]}, rest=objective))
            self.assertEqual((answer["objective"], answer["bound"]), (value, value))

    def test_a_strategy_is_followed_without_learning(self) -> None:
        strategy = f"search_strategy {{ exprs {var(0)} domain_reduction_strategy: 1 }}"
        answer = self.solved(model({"x": [0, 9]}, rest=strategy), "--no-learning")
        self.assertEqual(answer["solution"], {"x": 9})

    def test_the_core_of_the_assumptions_is_minimal(self) -> None:
        domains = {name: [0, 1] for name in "abc"}
        text = model(domains, "bool_or { literals: [-1, 2] }", rest="assumptions: [0, 1, -3]")
        self.assertIn("# Core = a, not c\n", self.tauten("solve", self.file("m", text)).stdout)

    def test_every_variable_gets_a_name_of_its_own(self) -> None:
        text = "variables { domain: [1, 1] }" + 2 * 'variables { name: "x" domain: [2, 2] }'
        self.assertEqual(self.solved(text)["solution"], {"_v0": 1, "x": 2, "x#2": 2})
