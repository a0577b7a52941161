"""Packs that come, go and are rebuilt, and manifests that change, while other slots run on."""
import os
import signal

from making_packs import make_pack
from running import TEST_PACKS, wait_until
from serving import COUNTER, DaemonTest

USER = "persist int runs; int got; void EverySecond() { } int main() { runs++; got = oneUse(); }"
BASE = "extends: slim\nlanguages: [tinyc]\n"


class PackChangeTest(DaemonTest):
    def setUp(self):
        super().setUp()
        self.write("user.tc", USER)
        self.write("other.tc", COUNTER)
        (self.folder / "packs").mkdir()
        self.serve(BASE + "pack_path: packs\nslots: [{program: other.tc, autoexec: true}]")

    def start_user(self, **changes):
        library = make_pack(self.folder, "one", **changes)
        self.do("PackLoad one", "TinyCRun 1 user.tc")
        self.assertEqual(self.value(1, "got"), 1)
        return library

    def test_loading_brings_required_packs_and_unloading_names_the_users(self):
        make_pack(self.folder, "two")
        self.assertIn("unknown function 'oneUse'", self.refusal("TinyCRun 1 user.tc"))
        self.start_user(requires="two")
        self.assertEqual(self.loaded(), {"std", "one", "two"})
        self.assertIn("in use by slot 1 (user.tc)", self.refusal("PackUnload one"))
        self.do("TinyCStop 1")
        self.assertIn("in use by pack one", self.refusal("PackUnload two"))
        self.do("PackUnload one")
        self.assertEqual(self.loaded(), {"std"})
        self.assertEqual(self.printed(), ["+two", "+one", "-one", "-two"])
        self.assertIn("part of pack 'one'", self.refusal("TinyCRun 1"))
        self.assertIn("is not loaded", self.refusal("PackUnload one"))

    def test_a_slot_that_waits_to_restart_is_a_user(self):
        make_pack(self.folder, "one")
        self.write("faulty.tc", "int main() { return 1 / (oneUse() - 1); }")
        self.write("m.yaml", BASE + "pack_path: packs\nslots: [{program: faulty.tc, restart: 1h}]")
        self.do("PackLoad one", "ManifestReload")
        self.wait_for_states({0: "restarting"})
        self.assertIn("in use by slot 0", self.refusal("PackUnload one"))

    def test_a_folder_that_has_gone_blocks_no_command(self):
        self.start_user()
        (self.folder / "packs").rename(self.folder / "gone")
        self.do("PackLoad fs", "TinyCRun 1", "TinyCStop 1", "PackUnload one")

    def test_a_failed_load_leaves_nothing_behind(self):
        make_pack(self.folder, "two")
        make_pack(self.folder, "one", requires="two", starts=0)
        self.assertIn("pack 'one' could not start", self.refusal("PackLoad one"))
        self.assertIn("did you mean 'crypto'?", self.refusal("PackLoad cripto"))
        self.assertEqual(self.loaded(), {"std"})
        self.assertEqual({pack["Name"] for pack in self.ask("Packs")["Packs"] if pack["State"] != "left out"}, {"std"})

    def test_reloading_restarts_only_the_users(self):
        # The second option keeps a library in memory for ever, as some C++ libraries do.
        self.start_user(options=["-Wl,-z,nodelete"])
        for result in [2, 3]:
            make_pack(self.folder, "one", result=result, options=["-Wl,-z,nodelete"])
            self.do("PackReload one")
            self.assertEqual([self.value(1, "got"), self.value(1, "runs")], [result, result])
        self.assertEqual(self.value(0, "runs"), 1)

    def test_reloading_takes_the_dependents_along(self):
        make_pack(self.folder, "two")
        self.start_user(requires="two")
        self.do("PackReload two")
        self.assertEqual(self.value(1, "runs"), 2)
        self.assertEqual(self.printed(), ["+two", "+one", "-one", "-two", "+two", "+one"])

    def test_a_reload_that_cannot_work_stops_nothing(self):
        library = self.start_user()
        library.write_bytes(b"rubbish" * 99)
        self.assertIn("not a shared library", self.refusal("PackReload one"))
        make_pack(self.folder, "one", builtin='"renamed"')
        self.assertIn("uses 'oneUse'", self.refusal("PackReload one"))
        self.assertEqual((self.states()[1], self.value(1, "runs")), ("running", 1))
        self.do("TinyCRun 1")
        self.assertEqual(self.value(1, "got"), 1)

    def test_the_old_library_comes_back_if_the_new_one_does_not_start(self):
        self.start_user()
        make_pack(self.folder, "one", result=2, starts=0)
        self.assertIn("could not start", self.refusal("PackReload one"))
        self.assertEqual([self.value(1, "got"), self.states()[1]], [1, "running"])

    def test_a_thousand_cycles_leak_no_descriptor(self):
        make_pack(self.folder, "one")
        self.write("brief.tc", "int main() { oneUse(); }")
        client = self.connect()
        replies = self.enterContext(client.makefile("rb"))

        def cycle():
            for command in ["PackLoad one", "TinyCRun 1 brief.tc", "TinyCStop 1", "PackUnload one"]:
                client.sendall(command.encode() + b"\n")
                self.assertIn(b'"Done"', replies.readline())
            return len(os.listdir(f"/proc/{self.daemon.pid}/fd"))

        first = cycle()
        self.assertEqual({cycle() for _ in range(1000)}, {first})
        with open(f"/proc/{self.daemon.pid}/maps") as maps:
            self.assertNotIn("memfd:lib.so", maps.read())


class ManifestChangeTest(DaemonTest):
    FIRST = BASE + ("packs: {probe: {broker: {port: 1}}}\nslots:\n- {program: a.tc, autoexec: true}\n"
                    "- {program: probing.tc, autoexec: true}\n- {program: b.tc, autoexec: true}\n")

    def setUp(self):
        super().setUp()
        for name in "abc":
            self.write(f"{name}.tc", COUNTER)
        self.write("probing.tc", 'persist int runs; int main() { runs++; probeSetting("broker.port"); }')
        self.serve(self.FIRST, "--pack-path", TEST_PACKS)
        self.assertEqual(self.runs(), [1, 1, 1])

    def runs(self):
        return [self.value(number, "runs") for number in self.slots()]

    def hang_up(self, manifest, outcome):
        self.write("m.yaml", manifest)
        before = self.daemon_log().count(outcome)
        self.daemon.send_signal(signal.SIGHUP)
        wait_until(lambda: self.daemon_log().count(outcome) > before, outcome)

    def change(self, manifest):
        self.hang_up(manifest, "has been read again")

    def test_the_same_manifest_changes_nothing(self):
        self.do("TinyCStop 2")
        self.change("# a comment\n" + self.FIRST.replace("port: 1", "port: 0x1"))
        self.assertEqual((self.runs(), self.states()[2]), ([1, 1, 1], "stopped"))

    def test_a_restart_policy_leaves_a_program_that_a_command_started(self):
        self.do("TinyCRun 0 c.tc")
        self.change(self.FIRST.replace("a.tc,", "a.tc, restart: true,"))
        self.assertEqual((self.runs(), self.slots()[0]["File"]), ([1, 1, 1], str(self.folder / "c.tc")))

    def test_a_setting_restarts_its_pack_and_the_users_of_that(self):
        self.change(self.FIRST.replace("port: 1", "port: 2"))
        self.assertEqual((self.runs(), self.printed()), ([1, 2, 1], ["1", "2"]))

    def test_slots_are_added_replaced_and_removed(self):
        self.change(self.FIRST.replace("a.tc", "c.tc") + "- {program: a.tc, autoexec: true}")
        self.assertEqual((self.runs(), self.slots()[0]["File"]), ([1, 1, 1, 2], "c.tc"))
        self.change(BASE + "slots: [{program: c.tc, autoexec: true, restart: true}]")
        self.assertEqual((self.runs(), self.loaded()), ([1], {"std"}))

    def test_a_pack_is_added_and_started(self):
        self.write("m.yaml", self.FIRST.replace("packs: {", "packs: {fs: {start: true}, "))
        self.do("ManifestReload")
        self.assertEqual((self.runs(), self.loaded()), ([1, 1, 1], {"std", "probe", "fs"}))

    def test_limits_restart_every_slot(self):
        self.change(self.FIRST + "limits: {budget: 1000}")
        self.assertEqual(self.runs(), [2, 2, 2])

    def test_a_bad_manifest_changes_nothing(self):
        self.write("bad.tc", "int main() { oops(); }")
        changed = self.FIRST.replace("a.tc", "c.tc")
        for manifest, message in [(changed + "slotz: []", "m.yaml:8:1: error: unknown key 'slotz'"),
                                  (changed.replace("b.tc", "bad.tc"), "unknown function 'oops'"),
                                  (changed + "limits: {slots: 2}", "m.yaml:7:13: error: there is no slot 2"),
                                  (changed + "pack_path: none", "m.yaml:8:12: error: there is no folder none"),
                                  (changed.replace("b.tc", "none.tc"), "there is no file none.tc"),
                                  (changed.replace("probe: {broker: {port: 1}}", ""), "pack 'probe'")]:
            self.hang_up(manifest, "nothing has changed")
            self.assertIn(message, self.daemon_log())
            self.assertEqual((self.runs(), self.slots()[0]["File"]), ([1, 1, 1], "a.tc"))

    def test_a_pack_that_refuses_its_new_settings_gets_the_old_ones_back(self):
        self.hang_up(self.FIRST.replace("{broker: {port: 1}}", "{mode: refuse}"), "nothing has changed")
        self.assertEqual((self.runs(), self.printed()), ([1, 2, 1], ["1", "1"]))
