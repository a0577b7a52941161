"""The store, script files, pins and the other ways to run Bitlash."""
import json
import subprocess

from running import MOTE, SECONDS, ProgramTest
from serving import DaemonTest


class StoreTest(ProgramTest):
    def run_lines(self, source, **keywords):
        return self.mote("run", self.write("p.btl", source), "--virtual-time", **keywords)

    def test_functions_outlive_their_program_and_startup_runs_first(self):
        source = 'function startup {print "first"}\nfunction fall {if arg(1) fall(arg(1)-1); n++}'
        self.assertEqual(self.run_lines(source), [])
        self.assertEqual(self.run_lines("fall(64); print n\nfall(-1)", status=70), ["first", "65"])
        self.assert_logged("fall:1: fault: stack overflow")

    def test_bytes_that_are_written_change_a_function(self):
        self.assertEqual(self.run_lines("function ab {print 1}\nab; ew(9,'2'); ab; ew(9,'1'); ab"), ["1", "2", "1"])

    def test_peep(self):
        printed = self.run_lines("function ab {a=1}\new(8,7); peep")
        self.assertEqual([len(printed), printed[0], printed[1][:28]], [17, "", "E000:  ab$a =1$.  ^... .... "])

    def test_the_store_survives_a_kill(self):
        self.write("p.btl", 'function ab {print 7}\new(900,42); print "done"\ndelay(60000)')
        process = self.start("run", "p.btl")
        self.assertEqual(process.stdout.readline(), "done\n")
        process.kill()
        self.assertEqual(self.run_lines("ab; print er(900)"), ["7", "42"])

    def test_a_damaged_store_is_left_alone(self):
        store = self.write("mote-data/bitlash.store", "short")
        self.run_lines("rm *", status=78)
        self.assert_logged("is no store of 1024 bytes")
        self.assertEqual(store.read_text(), "short")

    def test_script_files(self):
        self.write("mote-data/fs/total",
                   "\ufeffs=0; i=0;\r\nwhile ++i<=arg(0) {\r\n  s=s+arg(i); // more\r\n}\r\nreturn s;")
        self.write("mote-data/strlen", "return 99")
        self.write("mote-data/fs/wrong", "a=1;\nb=(2;")
        self.assertEqual(self.run_lines('print total(1,2,3), strlen("x")\nwrong', status=70), ["6 99"])
        self.assert_logged("p.btl:2: fault: wrong:2:5: expected ')'")

    def test_saving_bytecode_and_assembling_change_nothing(self):
        source = "function twice {return 2*arg(1)}\nprint twice(4), \"°\"\n"
        for saved in source.replace("\n", "\r\n").encode("utf-8-sig"), source.encode("latin-1"):
            self.assertEqual(self.run_lines(saved), ["8 °"])
        self.mote("compile", "p.btl", "-o", "p.tcb")
        self.mote("assemble", "--for-program", "p.btl", "-o", "built")
        self.binary = self.folder / "built/bin/mote"
        self.assertEqual(self.mote("run", "p.tcb"), ["8 °"])
        self.assertEqual(self.run_lines("print twice(5)"), ["10"])

    def test_deep_nesting_is_an_error(self):
        for line in "a=" + "(" * 5000, "a=1" + "+1" * 5000, "{" * 5000, "a=" + "-" * 5001 + "1":
            self.run_lines(line, status=65)

    def test_pins_in_a_scenario(self):
        self.write("p.btl", 'baud(4,4800); print #4:"AT",1; printf("%#%d%#!", 5, 7, 0)\nprint a2; a6=51\n'
                            "function measure {w=pulsein(9,1,900000)}\nrun measure,1000")
        self.write("p.test.yaml", """
            given: {analog: {2: 4095}}
            steps:
              - {at: 0s, expect: {serial: {4: "AT 1\\n", 5: "7"}, output: "!1023", pwm: {6: 204..205}}, within: 900ms}
              - {at: 1100ms, pin: {9: high}}
              - {after: 30ms, pin: {9: low}, expect: {variable: {w: 29980..30020}}, within: 1ms}""")
        self.mote("test", "p.test.yaml")

    def test_a_host_embeds_the_runtime(self):
        printed = subprocess.check_output([MOTE.parent.parent / "tests/embedding_host"], cwd=self.folder, text=True,
                                          timeout=SECONDS).splitlines()
        self.assertEqual(printed[:2] + [json.loads(printed[2])], ["TINYC 3", "SCRIPTER 6", {"Bitlash": "9\n"}])


class CommandTest(DaemonTest):
    def test_lines_reach_a_running_program(self):
        self.write("p.btl", "function ask {n=getnum}\na=6; ask")
        self.serve("extends: full\nslots: [{program: p.btl, autoexec: true}]")
        self.assertEqual(self.value(0, "a"), 6)
        self.assertEqual(self.ask("Bitlash 7"), {"Bitlash": ""})
        self.assertEqual(self.ask("Bitlash print a*n"), {"Bitlash": "42\n"})
        self.assertEqual(self.refusal("Bitlash print 1/0"), "division by zero")
        self.assertEqual(self.states(), {0: "running"})
