"""No builtin, instruction, setting, flag, service or option that a release had is gone or changed."""
import hashlib

from offering import offers
from releases import RELEASES
from running import ProgramTest


def broken(promised, offered):
    """A setting may come to take more values."""
    rows = [row.split("\t") for row in offered]
    bounds = {row[1]: range(int(row[2]), int(row[3]) + 1) for row in rows if row[0] == "bounds"}

    def is_kept(kind, key, *rest):
        if kind in ("bounds", "choice") and f"unbounded\t{key}" in offered:
            return True
        return kind == "bounds" and all(int(end) in bounds.get(key, ()) for end in rest)
    return [row for row in promised if row not in offered and not is_kept(*row.split("\t"))]


class OffersTest(ProgramTest):
    def test_all_that_was_offered_still_is(self):
        today = set(offers())
        for release in RELEASES:
            self.assertEqual(broken((release / "offers.tsv").read_text().splitlines(), today), [])

    def test_only_what_takes_something_away_is_a_break(self):
        old = ["function\tstd\tabs\tint(int)", "bounds\ta\t1\t9", "bounds\tb\t1\t9", "choice\tc\tx", "unbounded\td"]
        self.assertEqual(broken(old, {old[0], "bounds\ta\t0\t10", "unbounded\tb", "unbounded\tc", old[4], "new"}), [])
        self.assertEqual(broken(old, {"function\tstd\tabs\tint(int, int?)", "bounds\ta\t2\t9", "bounds\td\t0\t9"}), old)

    def test_a_programs_own_names_win_over_builtins_that_a_later_release_may_add(self):
        source = """int tasm_hour = 99; int dspText = 3; enum { HK_LIGHT = 77 };
            int matterAdd(float a, int b) { return b; }
            int main() { print(tasm_hour); print(dspText); print(HK_LIGHT); print(matterAdd(1, 5)); return 0; }"""
        self.assertEqual(self.run_program(source), ["99", "3", "77", "5"])

    def test_no_frozen_file_has_been_touched(self):
        for release in RELEASES:
            found = [f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.relative_to(release)}"
                     for file in release.rglob("*") if file.is_file() and file.name != "SHA256SUMS"]
            self.assertCountEqual(found, (release / "SHA256SUMS").read_text().splitlines())
