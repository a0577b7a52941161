"""A little of each trial. `./dev soak` runs them at length, and with matter.js, which is slow to start."""
import trials


class ShortTest(trials.Trials):
    def test_a_day_two_rounds_of_faults_and_some_kills(self):
        print(self.pass_days(1))
        print(self.endure_faults(seconds=0, pause=0))
        print(self.survive_kills(3))
