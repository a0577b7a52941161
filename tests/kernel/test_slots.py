"""Slots side by side, and runs in real time."""
import signal
import subprocess

from running import TEST_PACKS, ProgramTest

TICKING = 'int n; void Every50ms() { if (++n == 3) print("three ticks"); }'


class SlotTest(ProgramTest):
    def beside(self, other, source):
        """The arguments for a run of `source`, whose main starts `other` in a slot of its own."""
        self.write("other.tc", other)
        self.write("program.tc", source + ' int main() { probeLoad("other.tc"); return 0; }')
        return "run", "program.tc", "--pack-path", TEST_PACKS

    def test_a_fault_stops_only_its_slot(self):
        run = self.beside("int zero; int main() { return 1 / zero; }", TICKING)
        self.assertEqual(self.mote(*run, "--virtual-time", "--for", "1s"), ["three ticks"])
        self.assert_logged("other.tc:1: fault: division by zero")

    def test_a_slot_that_computes_stalls_no_other(self):
        for other in ["int main() { while (1) { } }", "void EveryLoop() { while (1) { } } int main() { }",
                      "int f(int n) { return n ? f(n - 1) + f(n - 1) : 0; } int main() { f(100); }"]:
            process = self.start(*self.beside(other, TICKING), "--set", "limits.budget=1000000000000",
                                 "--set", "limits.stop_time=10ms")
            self.assertEqual(process.stdout.readline(), "three ticks\n")
            process.terminate()
            self.assertEqual(process.wait(), 0)

    def test_two_slots_never_share_a_store(self):
        self.write("copy/other.tc", "persist int n; int main() { return 0; }")
        run = self.beside('persist int n; int main() { print(probeLoad("copy/other.tc")); }', "")
        self.assertEqual(self.mote(*run), ["0"])
        self.assert_logged("in use by another running program")

    def test_a_signal_stops_in_good_order(self):
        self.write("program.tc", 'void OnExit() { print("exit"); } int main() { print("up"); while (1) { } }')
        process = self.start("run", "program.tc")
        self.assertEqual(process.stdout.readline(), "up\n")
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.communicate(), ("exit\n", ""))

    def test_the_end_of_input_stops_nothing(self):
        self.assertEqual(self.run_main('delay(50); print("done");'), ["done"])

    def test_a_closed_pipe_ends_the_run_and_saves(self):
        self.write("program.tc", "persist int n; void EveryLoop() { print(++n); } int main() { }")
        process = self.start("run", "program.tc")
        process.stdout.readline()
        process.stdout.close()
        self.assertEqual(process.wait(), 0)
        self.assertEqual(self.run_program("persist int n; int main() { print(n > 0); }"), ["1"])

    def test_output_that_cannot_be_written_is_an_error(self):
        self.write("program.tc", "int main() { print(1); }")
        with open("/dev/full", "w") as full:
            process = self.start("run", "program.tc", stdout=full)
        self.assertIn("cannot write to standard output: No space left", process.stderr.read())
        self.assertEqual(process.wait(), 70)

    def test_output_and_log_keep_their_order(self):
        self.write("program.tc", 'int main() { print("one"); addLog("two"); print("three"); }')
        process = self.start("run", "program.tc", "--virtual-time", "--at", "2026-01-15", stderr=subprocess.STDOUT)
        self.assertEqual(process.stdout.read(), "one\n00:00:00.000 two\nthree\n")

    def test_a_simulated_day(self):
        source = "int n; void EverySecond() { n++; } void OnExit() { print(n); print(tasm_day); } int main() { }"
        self.assertEqual(self.run_program(source, "--virtual-time", "--at", "2026-01-15", "--for", "1d"),
                         ["86400", "16"])
