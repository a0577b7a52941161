"""What the std pack does across runs, in real time and in other time zones."""
import time

from running import ProgramTest

DRAW = "for (int i = 0; i < 4; i++) print(random(0, 1000000000));"


class StdTest(ProgramTest):
    def test_random_numbers_repeat_in_virtual_time(self):
        self.assertEqual(self.run_main(DRAW, "--virtual-time"), self.run_main(DRAW, "--virtual-time"))

    def test_random_numbers_differ_in_real_time(self):
        self.assertNotEqual(self.run_main(DRAW), self.run_main(DRAW))

    def test_stamps_are_local_and_utc_seconds_are_not(self):
        body = "char s[24]; timeStamp(s); print(utcSecs()); print((timeToSecs(s) - utcSecs() + 30) / 60);"
        self.environment["TZ"] = "IST-5:30"
        seconds, offset = self.run_main(body)
        self.assertAlmostEqual(int(seconds), time.time(), delta=30)
        self.assertEqual(offset, "330")
