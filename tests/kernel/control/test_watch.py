"""mote run --watch."""
from running import ProgramTest

PROGRAM = '#include "lib/word.tc"\npersist int runs;\nvoid OnExit() { print("stops"); }\n' \
          'int main() { char s[40]; sprintf(s, "%s %d", WORD, ++runs); printStr(s); }'


class WatchTest(ProgramTest):
    def read_log_until(self, process, part):
        self.assertTrue(any(part in line for line in process.stderr), part)

    def test_a_save_restarts_and_an_error_does_not(self):
        self.write("program.tc", PROGRAM)
        self.write("lib/word.tc", '#define WORD "one"')
        process = self.start("run", "program.tc", "--watch")
        self.assertEqual(process.stdout.readline(), "one 1\n")

        self.write("lib/word.tc", '#define WORD "two"')
        self.assertEqual([process.stdout.readline() for _ in range(2)], ["stops\n", "two 2\n"])

        self.write("program.tc", '#include "later.tc"\n' + PROGRAM)
        self.read_log_until(process, "cannot include 'later.tc'")
        self.read_log_until(process, "the old program keeps running")
        process.stdin.write("TinyC ?runs\n")
        process.stdin.flush()
        self.assertEqual(process.stdout.readline(), '{"TinyC":[2]}\n')

        self.write("draft", "").rename(self.folder / "later.tc")
        self.assertEqual([process.stdout.readline() for _ in range(2)], ["stops\n", "two 3\n"])
        process.terminate()
        self.assertEqual(process.wait(), 0)

    def test_it_waits_after_an_error_at_the_start_and_after_a_fault(self):
        self.write("program.tc", "int main() { oops }")
        process = self.start("run", "program.tc", "--watch")
        self.read_log_until(process, "waiting for a change")
        self.write("program.tc", "int zero; int main() { return 1 / zero; }")
        self.read_log_until(process, "division by zero")
        self.write("program.tc", "int main() { print(1); }")
        self.assertEqual(process.stdout.readline(), "1\n")

    def test_an_include_in_a_folder_that_is_made_later(self):
        self.write("program.tc", '#include "lib/main.tc"')
        process = self.start("run", "program.tc", "--watch")
        self.read_log_until(process, "waiting for a change")
        for number in "12":
            self.write("lib/main.tc", f"int main() {{ print({number}); }}")
            self.assertIn(f"{number}\n", iter(process.stdout.readline, ""))
