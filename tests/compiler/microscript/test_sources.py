"""Sources that are broken, huge or oddly encoded, and the scripts of the guide."""
import re

from running import PROJECT, ProgramTest

MISTAKES = [
    ("a = 1\nb = 2;", "1:6", "expected ';'"),
    ("a = 1; /* open", "1:8", "this comment has no '*/'"),
    ('log("open);', "1:5", "does not end on its line"),
    (r'log("a\q");', "1:7", "only the escapes"),
    ("a = 12x;", "1:5", "'12x' is no number"),
    ("a = 4294967296;", "1:5", "does not fit in 32 bits"),
    ("a = 1 @ 2;", "1:7", "only in a string or a comment"),
    ("if (1) {\n", "1:8", "this '{' has no '}'"),
    ("if (1) logn();", "1:8", "braces are required"),
    ("Logn(1);", "1:1", "did you mean 'logn'?"),
    ("F();\nfunc F() { }", "1:1", "is defined before this"),
    ("func F(a) { }\nF();", "2:1", "takes 1 argument"),
    ("func F(&a) { }\nF(1);", "2:3", "expected a variable"),
    ("func now() { }", "1:6", "is built in"),
    ("if (1) { func F() { } }", "1:10", "must stand at the top level"),
    ("every(1) { after(1) { } }", "1:12", "must stand at the top level"),
    ("every(1) { return; }", "1:12", "must stand in a func"),
    ("in(1) = 1;", "1:1", "cannot be assigned to"),
    ("a = ton(1, 1, 1);", "1:9", 'write ton("id", condition'),
    ("a = SR(1, 1, a);", "1:5", "is a statement"),
    ("SR(1, 0);", "1:1", "write SR(s, r, q)"),
    ("msg_value = 1;", "1:1", "only a message sets"),
    ("a = 1; a[0] = 1;", "1:8", "is no array"),
    ("int_array a[2]; b = a;", "1:21", "is an array"),
    ("int_array(a, 300); float_array(b, 101);", "1:35", "the most is 400"),
    ("".join(f"int_array a{n}[1];\n" for n in range(11)), "11:11", "at most 10 arrays"),
    ("j = 0; for (i = 0; j < 1; i = i + 1) { }", "1:20", "start with one variable"),
    ("macro M() { M(); }\n  M();", "2:3", "nest more than"),
    ("macro A(x) { a = x; }\n" + "".join(f"macro A{'A' * n}A(x) {{ A{'A' * n}(x + x); }}\n" for n in range(40))
     + "A" * 41 + "(1);", "42:1", "more than 1000000 tokens"),
    ("a = " + "(" * 9999, r"1:\d+", "nest more than"),
    ("a = " + "-" * 9999, r"1:\d+", "nest more than"),
    ("{" * 9999, r"1:\d+", "nest more than"),
    ("a = 1" + " + a" * 9999 + ";", "1:5", "operations deep"),
]

# A status loop, a light panel and a pump, in the forms that Etheras's reference uses.
TYPICAL = """
    load(counter, 0); load(setpoint, 220); mul = 10; DRY = 5; pump = 1; DELAY_MS = 3000;
    macro ToggleRelay(idx){ delay(DELAY_MS){ toggle(idx); } }
    every(5000, "status") { publish("plc/status",; "temp", temp(),; "pressure", ain(1)); counter = counter + 1; }
    onmqtt("force_status") { trigger("status"); }
    every(200) {
      w=ain(3)/mul;
      if (ton("dry_run", w<DRY && pump, 10000, 1)) { dry=1; out(1)=0; publish("alarm","DRY_RUN"); }
      if (p_edge(in(8)) && w>=DRY) { t_reset("dry_run"); }
      if (p_edge(dry)) { ToggleRelay(2); save(counter); }
    }
    after(14000) { logn(counter, dry, out(2)); }"""


class SourceTest(ProgramTest):
    def run_script(self, source, *options):
        return self.mote("run", self.write("p.ems", source), "--virtual-time", *options)

    def test_each_mistake_is_named_with_its_line_and_column(self):
        for source, place, message in MISTAKES:
            with self.subTest(source[:60]):
                self.write("p.ems", source)
                self.mote("check", "p.ems", status=65)
                self.assertRegex(self.log, rf"^p.ems:{place}: error: .*{re.escape(message)}")

    def test_line_ends_and_a_byte_order_mark_change_nothing(self):
        self.assertEqual(self.run_script(b'\xef\xbb\xbfa = 1; // one\r\nlogn(a, "\xc2\xb0");\r\n'), ["1°"])
        self.mote("check", self.write("p.ems", b"\xef\xbb\xbfa = 1;\r\nb = c;\r\n"), status=65)
        self.assert_logged("p.ems:2:5: error")

    def test_long_chains_compile(self):
        branches = " else ".join(f"if (a == {n}) {{ logn({n}); }}" for n in range(5000))
        self.assertEqual(self.run_script(f"a = 4999; {branches}"), ["4999"])
        # The float moves against the order of the text, one variable in each round of the inference.
        chain = "".join(f"v{n} = 0;" for n in range(101)) + "for (i = 0; i < 100; i = i + 1) { v100 = 7.0;"
        self.assertEqual(self.run_script(chain + "".join(f"v{n} = v{n + 1};" for n in range(100)) + "} logn(v0 / 2);"),
                         ["3.5"])

    def test_a_typical_script_runs_from_its_source_and_compiled(self):
        self.assertEqual(self.run_script(TYPICAL, "--for", "15s"), ["211"])
        self.mote("compile", "p.ems", "-o", "p.tcb")
        self.assertEqual(self.mote("run", "p.tcb", "--virtual-time", "--for", "15s"), ["411"])

    def test_a_manifest_needs_only_the_pack(self):
        source = 'a = 1; publish("t", a); lcd(7, 1, a); wlamp(a, "A"); onmqtt("*") { } logn(sensor(1), temp());'
        self.write("m.yaml", "extends: slim\nlanguages: [microscript]\npacks: {microscript: }")
        self.assertEqual(self.run_script(source, "--manifest", "m.yaml"), ["00"])
        self.write("m.yaml", "extends: slim\nlanguages: [microscript]")
        self.mote("check", "p.ems", "--manifest", "m.yaml", status=65)
        self.assert_logged("add 'microscript' under 'packs'")

    def test_the_scripts_of_the_guide_compile_without_a_message(self):
        scripts = re.findall(r"^```ems\n(.*?)^```", (PROJECT / "docs/microscript.md").read_text(), re.S | re.M)
        self.assertGreater(len(scripts), 0)
        for script in scripts:
            self.mote("check", self.write("p.ems", script))
            self.assertEqual(self.log, "")
