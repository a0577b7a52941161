"""mote serve and mote ctl: slots, the control socket and systemd."""
import json
import os
import random
import resource
import signal
import socket
import stat

from running import SECONDS, TEST_PACKS, wait_until
from serving import COUNTER, TICKING, DaemonTest

FAULTING = "persist int runs; int zero; int main() { runs++; return 1 / zero; }"


class SlotTest(DaemonTest):
    def test_slots_run_side_by_side_and_stop_in_good_order(self):
        self.write("a.tc", 'void OnExit() { print("a ends"); } ' + COUNTER)
        self.write("b.tc", "int big[1000]; int main() { while (1) { } }")
        self.serve("slots: [{program: a.tc, autoexec: true}, {program: b.tc, autoexec: true}, {program: a.tc}]")
        self.wait_for_states({0: "running", 1: "starting", 2: "stopped"})
        wait_until(lambda: self.slots()[1]["CpuMs"] > self.slots()[0]["CpuMs"] + 20, "CPU time")
        self.assertEqual([self.slots()[1][key] for key in ["File", "Memory", "Fault"]], ["b.tc", 4000, ""])
        self.stop_daemon(self.daemon)
        self.assertEqual(self.printed(), ["a ends"])
        self.assertFalse((self.data / "control.sock").exists())

    def test_run_stop_and_reset(self):
        self.write("mote-data/fs/count.tc", COUNTER)
        self.serve("extends: full")
        self.do("TinyCRun /count.tc", "TinyCRun")
        self.assertEqual(self.value(0, "runs"), 2)
        self.do("TinyCStop")
        self.assertEqual((self.states(), self.value(0, "runs")), ({0: "stopped"}, 2))
        self.do("TinyCReset 0")
        self.assertIn("has not run", self.refusal("TinyC ?runs"))
        self.do("TinyCRun 0")
        self.assertEqual(self.value(0, "runs"), 3)
        for command, reason in [("TinyCRun 3", "slot 3 has no program"), ("TinyCRun 1 /no.tc", "no file /no.tc"),
                                ("TinyCStop 5000", "0 to 4095"), ("TinyCStop2", "takes no index"),
                                ("TinyCRun 1 /count.tc", "in use by slot 0")]:
            self.assertIn(reason, self.refusal(command))
        self.assertEqual(self.states(), {0: "running"})

    def test_a_program_that_does_not_compile_harms_nothing(self):
        self.write("good.tc", TICKING)
        self.write("bad.tc", "int main() { oops(); }")
        self.serve("slots: [{program: bad.tc, autoexec: true}, {program: good.tc, autoexec: true}]")
        self.assertIn("bad.tc:1:14: error: unknown function 'oops'", self.refusal("TinyCRun 1 bad.tc"))
        self.wait_for_states({0: "failed", 1: "running"})
        self.assertIn("oops", self.slots()[0]["Fault"])
        self.assertEqual(self.slots()[1]["File"], "good.tc")

    def test_a_program_that_cannot_start_does_not_disturb_the_old_one(self):
        self.write("old.tc", COUNTER)
        self.write("big.tc", "int big[60000000]; int main() { }")
        self.serve("slots: [{program: old.tc, autoexec: true}]")
        self.assertIn("raise limits.memory", self.refusal("TinyCRun big.tc"))
        self.assertEqual(self.value(0, "runs"), 1)

    def test_values_that_cannot_be_saved_outlast_a_restart(self):
        self.write("a.tc", COUNTER)
        self.write("m.yaml", "slots: [{program: a.tc, autoexec: true}]")
        self.daemon = self.start("serve", "m.yaml")
        self.assertIn("serving", self.daemon.stderr.readline())
        usual = resource.prlimit(self.daemon.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(self.daemon.pid, resource.RLIMIT_FSIZE, (0, usual[1]))
        self.do("TinyCRun", "PackReload std")
        self.assertEqual(self.value(0, "runs"), 3)
        self.do("TinyCReset")
        resource.prlimit(self.daemon.pid, resource.RLIMIT_FSIZE, usual)
        self.daemon.terminate()
        self.assertEqual(self.daemon.wait(), 0)
        self.write("a.tc", "persist int runs; int main() { print(runs); }")
        self.assertEqual(self.mote("run", "a.tc"), ["3"])

    def test_the_reader_of_its_output_can_stall_or_leave(self):
        self.write("a.tc", "int n; char line[9000]; void EveryLoop() { n++; printStr(line); }"
                           "int main() { arrayFill(line, 'x', 8000); }")
        self.write("m.yaml", "slots: [{program: a.tc, autoexec: true}]")
        self.daemon = self.start("serve", "m.yaml")
        self.assertIn("serving", self.daemon.stderr.readline())
        self.assertIn("what programs print is dropped", self.daemon.stderr.readline())
        self.daemon.stdout.close()
        before = self.value(0, "n")
        wait_until(lambda: self.value(0, "n") > before + 5, "more ticks")
        self.daemon.terminate()
        self.assertEqual(self.daemon.wait(), 0)

    def test_queries(self):
        self.write("q.tc", 'float heat = 23.5; int n = 42; char name[8] = "a\\"\\xB0"; int list[3] = {1, 2, 3};'
                           "float odd[2]; int main() { odd[1] = sqrt(-1); }")
        self.serve("slots: [{program: q.tc, autoexec: true}, {program: q.tc, autoexec: true}]")
        self.wait_for_states({0: "running", 1: "running"})
        self.assertEqual(self.ask("TinyC ?0f;1i"), {"TinyC": [23.5, 42]})
        self.assertEqual(self.ask("tinyc ?1 2s8;3I2;3I99;4F2;name;list"),
                         {"TinyC": ['a"°', [1, 2], [1, 2, 3], [0, None], 'a"°', [1, 2, 3]]})
        self.assertIn("did you mean 'heat'?", self.refusal("TinyC ?haet"))
        self.assertIn("no global '9'", self.refusal("TinyC ?9i"))
        self.assertIn("is no query", self.refusal("TinyC ?0x"))

    def test_a_fault_restarts_with_back_off(self):
        self.write("f.tc", FAULTING)
        self.write("m.yaml", "slots: [{program: f.tc, autoexec: true, restart: true}]")
        self.mote("serve", "m.yaml", "--virtual-time", "--at", "2026-01-01", "--for", "200s")
        delays = [line.split()[-2] for line in self.log.splitlines() if "starts again" in line]
        self.assertEqual(delays, [f"{seconds}000" for seconds in [1, 2, 4, 8, 16, 32, 64, 64, 64]])

    def test_a_stop_ends_the_restarts(self):
        self.write("f.tc", FAULTING)
        self.write("g.tc", FAULTING)
        self.serve("slots: [{program: f.tc, autoexec: true, restart: 5ms}, {program: g.tc, autoexec: true}]")
        wait_until(lambda: self.slots()[0]["Restarts"] >= 2, "restarts")
        self.do("TinyCStop 0")
        self.assertIn(self.states()[0], ["faulted", "stopped"])
        self.assertEqual((self.states()[1], self.slots()[1]["Restarts"], self.value(1, "runs")), ("faulted", 0, 1))
        self.assertIn("f.tc:1: fault: division by zero", self.slots()[0]["Fault"])

    def test_tinyc_cfg_is_read_and_kept(self):
        for name in "abc":
            self.write(f"mote-data/fs/{name}.tc", TICKING)
        self.write("outside.tc", TICKING)
        cfg = self.write("mote-data/fs/tinyc.cfg", "/a.tc,1\r\n,0\r\n/b.tc,0\r\n/../../outside.tc,1\r\n_info,1\r\n")
        self.serve("extends: full")
        self.wait_for_states({0: "running", 2: "stopped"})
        self.assertIn("outside.tc is left out", self.daemon_log())
        self.assertEqual([self.ask(command) for command in ["TinyCInfo", "TinyCInfo off"]],
                         [{"TinyCInfo": 1}, {"TinyCInfo": 0}])
        self.do("TinyCRun 3 /c.tc", "TinyCRun 4 outside.tc")
        self.assertEqual(self.ask("TinyCAuto 3 1"), {"TinyCAuto": 1})
        self.assertEqual(cfg.read_text(), "/a.tc,1\n,0\n/b.tc,0\n/c.tc,1\n,0\n,0\n_info,0\n")
        self.stop_daemon(self.daemon)
        self.serve("extends: full")
        self.wait_for_states({0: "running", 2: "stopped", 3: "running"})

    def test_autoexec_stays_as_it_was_if_tinyc_cfg_cannot_be_written(self):
        self.write("mote-data/fs/t.tc", TICKING)
        self.write("mote-data/fs/tinyc.cfg", "/t.tc,0\n")
        (self.data / "fs/tinyc.cfg.new").mkdir()
        self.serve("extends: full")
        self.assertIn("cannot write it", self.refusal("TinyCAuto 0 1"))
        self.assertEqual(self.ask("TinyCAuto 0"), {"TinyCAuto": 0})

    def test_an_unreadable_tinyc_cfg_does_not_keep_the_daemon_down(self):
        (self.data / "fs/tinyc.cfg").mkdir(parents=True)
        self.write("t.tc", TICKING)
        self.serve("slots: [{program: t.tc, autoexec: true}]")
        self.wait_for_states({0: "running"})
        self.assertIn("tinyc.cfg: error: cannot read it", self.daemon_log())

    def test_slim_takes_bytecode_and_commands(self):
        self.write("t.tc", TICKING)
        self.start_daemon("slim")
        self.mote("compile", "t.tc")
        self.assertIn("has no compiler", self.refusal("TinyCRun t.tc"))
        self.assertEqual(self.mote("ctl", "TinyCRun", "2", "t.tcb"), ['{"TinyCRun":"Done"}'])
        wait_until(lambda: self.value(2, "ticks") > 1, "ticks")
        self.assertEqual([self.ask(f"TinyCExec {value}")["TinyCExec"] for value in ["", 500, -3]], [1000, 500, 500])
        self.assertEqual(self.mote("ctl", "Foo -1", status=1), ['{"Command":"Unknown","Input":"FOO -1"}'])

    def test_a_slot_gets_only_its_packs(self):
        self.write("files.tc", 'int main() { fileSize("/x"); }')
        self.write("calls.tc", 'char b[1]; int got; int main() { got = bcall("sum", b, 1); }')
        self.serve("packs: {std: , fs: , probe: {start: true}}\nslots:\n"
                   "- {program: files.tc, autoexec: true, packs: [std]}\n"
                   "- {program: files.tc, autoexec: true, packs: [fs]}\n"
                   "- {program: calls.tc, autoexec: true, packs: [std]}\n"
                   "- {program: calls.tc, autoexec: true}", "--pack-path", TEST_PACKS)
        self.wait_for_states({0: "failed", 1: "running", 2: "running", 3: "running"})
        self.assertIn("'fileSize' from pack 'fs', which its slot is not given", self.slots()[0]["Fault"])
        self.assertIn("its slot is not given", self.refusal("TinyCRun 2 files.tc"))
        self.assertEqual([self.value(2, "got"), self.value(3, "got")], [-1, 0])

    def test_a_pack_cannot_name_a_file_outside_the_programs_folder(self):
        self.write("outside.tc", TICKING)
        self.write("p.tc", 'int main() { probeExecute("TinyCRun 1 outside.tc"); probeExecute("PackReload std"); }')
        self.serve("slots: [{program: p.tc, autoexec: true}]", "--pack-path", TEST_PACKS)
        wait_until(lambda: len(self.printed()) == 2, "two replies")
        self.assertEqual([json.loads(line)["Command"] for line in self.printed()], ["Error", "Error"])

    def test_a_missing_program_is_reported_before_anything_starts(self):
        self.write("meter.tc", "int main() { print(1); }")
        self.write("m.yaml", "slots:\n- {program: meter.tc, autoexec: true}\n- {program: metre.tc}")
        self.assertEqual(self.mote("serve", "m.yaml", status=78), [])
        self.assert_logged("m.yaml:3:13: error: there is no file metre.tc; did you mean 'meter.tc'?")
        self.assertFalse(self.data.exists())


class SocketTest(DaemonTest):
    def test_only_the_owner_can_use_it(self):
        self.serve("extends: full")
        self.assertEqual(stat.S_IMODE((self.data / "control.sock").stat().st_mode), 0o600)

    def test_garbage_and_stalling_harm_no_one(self):
        self.write("t.tc", "int many[9000]; " + TICKING)
        self.serve("slots: [{program: t.tc, autoexec: true}]")
        for _ in range(100):
            self.connect().sendall(b"TinyCSt")
        self.connect().sendall(b"TinyC ?many\n" * 1000)
        with self.connect() as client, client.makefile("rb") as replies:
            client.sendall(random.Random(1).randbytes(3000) + b"\n" + b"x" * 100000 + b"\nTinyCExec")
            client.shutdown(socket.SHUT_WR)
            answers = [json.loads(line) for line in replies]
        self.assertEqual(answers[-1], {"TinyCExec": 1000})
        self.assertIn("at most 65536 bytes", answers[-2]["Reason"])
        self.assertEqual({answer["Command"] for answer in answers[:-2]}, {"Unknown"})
        before = self.value(0, "ticks")
        wait_until(lambda: self.value(0, "ticks") > before, "a tick")

    def test_one_daemon_has_a_folder_and_a_killed_one_does_not_block_the_next(self):
        self.mote("ctl", "TinyC", status=78)
        self.assert_logged("no daemon answers here", "mote serve")
        self.serve("extends: full")
        self.mote("serve", "m.yaml", status=78)
        self.assert_logged("another daemon has this data folder")
        self.assertEqual(self.slots(), {})
        self.daemon.kill()
        self.daemon.wait()
        self.mote("ctl", "TinyC", status=78)
        self.serve("extends: full")
        self.assertEqual(self.mote("ctl", "TinyC"), ['{"TinyC":{"Slots":[]}}'])

    def test_a_long_path(self):
        deep = self.folder / ("d" * 200)
        daemon = self.start("serve", "--data", deep)
        self.assertIn("serving", daemon.stderr.readline())
        self.assertEqual(self.mote("ctl", "--data", deep, "TinyCExec"), ['{"TinyCExec":1000}'])

    def test_systemd_is_told(self):
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
            manager.bind(os.fspath(self.folder / "notify"))
            manager.settimeout(SECONDS)
            self.environment.update(NOTIFY_SOCKET=manager.getsockname(), WATCHDOG_USEC="600000")
            self.serve("extends: full")
            self.assertEqual([manager.recv(99) for _ in range(3)], [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"])
            news = (message for message in iter(lambda: manager.recv(99), b"") if message != b"WATCHDOG=1")
            self.daemon.send_signal(signal.SIGHUP)
            self.assertRegex(next(news), rb"^RELOADING=1\nMONOTONIC_USEC=\d+$")
            self.assertEqual(next(news), b"READY=1")
            self.daemon.terminate()
            self.assertEqual(next(news), b"STOPPING=1")


class StandardInputTest(DaemonTest):
    def test_lines_are_commands(self):
        printed = self.run_program("int n = 7; int main() { n++; }", input="TinyC ?n\r\n\nPackLoad fs\nTinyCExec 9")
        self.assertEqual(printed, ['{"TinyC":[8]}', '{"PackLoad":"Done"}', '{"TinyCExec":9}'])

    def test_open_input_keeps_only_a_program_that_takes_commands_alive(self):
        self.assertEqual(self.start("run", self.write("plain.tc", "int main() { }")).wait(SECONDS), 0)
        program = self.write("taking.tc", 'int main() { print(probeAdd("Ping", 0)); }')
        self.assertEqual(self.start("run", program, "--pack-path", TEST_PACKS, "--virtual-time").wait(SECONDS), 0)
        process = self.start("run", program, "--pack-path", TEST_PACKS)
        self.assertEqual(process.stdout.readline(), "1\n")
        self.assertEqual(process.communicate("Ping on\n", SECONDS), ('{"PING":[0,1,1,1,"on"]}\n', ""))
