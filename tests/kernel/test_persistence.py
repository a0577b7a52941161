"""Persistent variables: across runs, across edits of the program, and when things go wrong."""
import random
import resource
import signal
import time

from running import ProgramTest, wait_until

COUNTER = "persist int count = 10; int main() { print(++count); return 0; }"
WAITING = "persist int count; void EverySecond() { } int main() { print(++count); return 0; }"


class PersistenceTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.store = self.data / "persist/program.vars"

    def start_program(self, source, *options):
        process = self.start("run", self.write("program.tc", source), *options)
        return process, process.stdout.readline().strip()

    def test_a_saved_value_wins_over_the_initialiser(self):
        self.assertEqual([self.run_program(COUNTER) for _ in range(3)], [["11"], ["12"], ["13"]])

    def test_source_and_bytecode_share_their_store(self):
        self.run_program(COUNTER)
        self.mote("compile", "program.tc")
        self.assertEqual(self.mote("run", "program.tcb"), ["12"])

    def test_a_slot_can_name_another_store(self):
        self.run_program(COUNTER)
        self.write("renamed.tc", COUNTER)
        self.write("m.yaml", "slots: [{program: renamed.tc, store: program}]")
        self.assertEqual(self.mote("run", "renamed.tc", "--manifest", "m.yaml"), ["12"])

    def test_edits_keep_all_other_values(self):
        self.run_program("""
            struct Zone { int id; float target; char name[8]; };
            persist Zone zones[2]; persist int gone; persist int grid[2][2]; persist int whole; persist int list[4];
            int main() {
                zones[1].id = 7; zones[1].target = 21.5; zones[1].name = "attic"; gone = 3; whole = 9;
                grid[1][0] = 5; list[1] = 2; list[3] = 4;
            }""")
        printed = self.run_program("""
            struct Zone { char name[12]; int added; float target; int id; };
            persist int list[2]; persist float whole; persist int fresh = -1; persist int grid[3][3] = {{0, 0, 8}};
            persist Zone zones[3];
            int main() {
                print(zones[1].id); print(zones[1].target); printStr(zones[1].name); print(zones[1].added);
                print(list[1]); print(whole); print(fresh); print(grid[1][0]); print(grid[0][2]);
            }""")
        self.assertEqual(printed, ["7", "21.50", "attic", "0", "2", "9.00", "-1", "5", "8"])
        self.assertEqual(self.run_program("persist int gone; int main() { print(gone); }"), ["3"])

    def test_a_fault_saves(self):
        self.run_program("persist int count; int main() { count = 41; return 1 / (count - 41); }", status=70)
        self.assertEqual(self.run_program(COUNTER), ["42"])

    def test_a_fault_in_an_initialiser_does_not_replace_saved_values(self):
        self.run_program(COUNTER)
        self.run_program("int zero; persist int count = 1 / zero; int main() { }", status=70)
        self.assertEqual(self.run_program(COUNTER), ["12"])

    def test_signals_save(self):
        for run, number in enumerate([signal.SIGTERM, signal.SIGINT, signal.SIGHUP], 1):
            process, printed = self.start_program(WAITING)
            self.assertEqual(printed, str(run))
            process.send_signal(number)
            self.assertEqual(process.wait(), 0)
        self.assertEqual(self.run_program(COUNTER), ["4"])

    def test_changes_are_saved_at_the_interval_and_only_then(self):
        process, _ = self.start_program(WAITING, "--set", "persist.interval=10ms")
        wait_until(self.store.exists, "the first save")
        first = self.store.stat().st_mtime_ns
        time.sleep(0.1)
        process.kill()
        process.wait()
        self.assertEqual(self.store.stat().st_mtime_ns, first)
        self.assertEqual(self.run_program(COUNTER), ["2"])

    def test_a_kill_at_any_moment_leaves_a_whole_store(self):
        source = """
            persist int cells[20000];
            int main() {
                int equal = 1;
                for (int i = 0; i < 20000; i++) equal = equal && cells[i] == cells[0];
                print(equal ? cells[0] : -1);
                delay(1);
                while (1) { arrayFill(cells, cells[0] + 1, 20000); saveVars(); }
            }"""
        pauses = random.Random(1)
        generations = []
        while len(generations) < 25 or generations[-1] == 0:
            process, printed = self.start_program(source)
            generations.append(int(printed))
            time.sleep(pauses.uniform(0, 0.03))
            process.kill()
            self.assertEqual(process.stderr.read(), "")
            process.wait()
            self.assertLess(len(generations), 2000, "nothing was ever saved")
        self.assertEqual(generations, sorted(generations))
        self.assertEqual(generations[0], 0)

    def test_a_full_disk_leaves_the_old_values(self):
        source = "persist int count; persist int room[1000]; int main() { print(++count); saveVars(); return 0; }"
        self.run_program(source)
        for room in [0, 100, self.store.stat().st_size - 1]:
            self.run_program(source, status=70,
                             preexec_fn=lambda room=room: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
            self.assert_logged("cannot save the persistent variables", "keeps its earlier values")
        self.assertEqual(self.run_program(source), ["2"])
        self.assertEqual(sorted(file.name for file in self.store.parent.iterdir()), ["program.lock", "program.vars"])

    def test_a_damaged_store_is_set_aside(self):
        self.run_program(COUNTER)
        whole = self.store.read_bytes()
        damaged = [whole[:-1], b"", whole[:20] + bytes([whole[20] ^ 1]) + whole[21:], b"\0" * len(whole)]
        for content in damaged:
            self.store.write_bytes(content)
            self.assertEqual(self.run_program(COUNTER), ["11"])
            self.assert_logged("program.vars is damaged", "it is kept as program.vars.damaged")
        self.assertEqual([file.read_bytes() for file in sorted(self.store.parent.glob("*.damaged*"))], damaged)

    def test_two_runtimes_never_share_a_store(self):
        process, _ = self.start_program(WAITING)
        self.assertEqual(self.mote("run", "program.tc", status=78), [])
        self.assert_logged("in use by another running program")
        process.terminate()
        process.wait()
        self.assertEqual(self.run_program(COUNTER), ["2"])

    def test_a_program_without_them_makes_no_folder(self):
        self.run_main("saveVars();")
        self.assertFalse(self.data.exists())
