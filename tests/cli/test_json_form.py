"""The command writes and reads the JSON form of a model."""

import json

from command import EXAMPLES, ROOT, CommandTest, needs_minizinc


class JsonForm(CommandTest):
    def check_round_trip(self, *files: str) -> None:
        paths, saved = [EXAMPLES / name for name in files], self.folder / "saved.json"
        self.tauten("propagate", "--output", saved, *paths)
        self.assertEqual(json.loads(saved.read_text())["format"], "tauten-model")
        theirs, ours = self.json("solve", *paths), self.json("solve", saved)
        self.assertEqual(ours.get("objective"), theirs.get("objective"))
        self.assertEqual(self.json("count", saved)["count"], self.json("count", *paths)["count"])

    def test_linear_files(self) -> None:
        for name in ("bakery.lp", "bakery.mps", "cover.opb"):
            self.check_round_trip(name)

    @needs_minizinc
    def test_minizinc(self) -> None:
        self.check_round_trip("queens.mzn", "queens.dzn")

    def test_the_name_asks_for_xcsp3(self) -> None:
        self.tauten("propagate", "-o", path := self.folder / "cover.xml", EXAMPLES / "cover.opb")
        self.assertIn("<instance", path.read_text())

    def test_a_problem_is_not_replaced_by_another_format(self) -> None:
        text = (EXAMPLES / "cover.opb").read_text()
        path = self.file("cover.opb", text)
        self.assertIn("would replace", self.tauten("propagate", "-o", path, path, status=2).stderr)
        self.assertEqual(path.read_text(), text)

    def test_a_saved_model_with_soft_constraints(self) -> None:
        text = (ROOT / "tests/python/version1/workshop.json").read_text("utf-8")
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            path = self.file("workshop.json", text.replace("\n", "\r\n").encode(encoding))
            result = self.json("solve", path)
            self.assertEqual(result["objective"], [6, 9, 4])
            self.assertEqual(result["named_solution"]["colour"], "grün")
            self.assertEqual([each["name"] for each in result["broken"]], ["too much"])
