"""The trials at length. `./dev soak [month] [faults] [kills]` runs them side by side; MOTE_SEED varies them."""
import trials


class FullTest(trials.Trials):
    def report(self, name, trial, **extent):
        with self.paired_with_matter_js():
            figures = trial(**extent)
        print(f"{name}: {figures}", flush=True)

    def test_month(self):
        self.report("month", self.pass_days, days=31)

    def test_faults(self):
        self.report("faults", self.endure_faults, seconds=20 * 60, pause=0.5)

    def test_kills(self):
        self.report("kills", self.survive_kills, count=200)
