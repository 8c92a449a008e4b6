"""A name from a file that is not in Unicode may be garbled, and gets a note."""

import json
import unittest

from harness import OPEN, Case, circle, prism, rouleau, text_stl


class CodePages(Case):
    def test_in_a_case(self):
        named = OPEN.replace("name: in", "name: вход")
        for case, encoding, noted in (("# вход\n" + OPEN, "cp1251", False), (named, "utf-8", False),
                                      (named, "cp1251", True), (named, "gbk", True)):
            found = rouleau("check", self.write("case.yaml", case.encode(encoding)), "--json")
            notes = " ".join(json.loads(found.stdout)["notes"])
            self.assertEqual("case.yaml:4: this is not UTF-8" in notes, noted, encoding)

    def test_in_a_surface(self):
        text = text_stl(prism(circle(1, 12), 0, 4), "ściana")
        for encoding, noted in (("utf-8", False), ("cp1250", True)):
            found = rouleau("inspect", self.write("a.stl", text.encode(encoding)))
            self.assertEqual(found.returncode, 0, found.stderr)
            self.assertEqual("this is not UTF-8" in found.stderr, noted)


if __name__ == "__main__":
    unittest.main()
