"""What must change nothing: how a script's text is saved, which form of a loop runs, and compiling it first."""
import random
from pathlib import Path

from running import ProgramTest

SOURCE = '>D\nu="23 °C"\nk=0\n>B\nfor k 1 2 1\nif k==2\nthen\nprint %u% %0sl(u)%\nendif\nnext\n=#end\n#end\nprint end'


class SourceTest(ProgramTest):
    def run_script(self, source, *options, **keywords):
        return self.mote("run", self.write("p.tas", source), "--virtual-time", *options, **keywords)

    def test_the_ways_that_editors_save(self):
        for bytes_ in (SOURCE.encode(), SOURCE.replace("\n", "\r\n").encode(), SOURCE.encode("utf-8-sig"),
                       SOURCE.encode("latin-1"), SOURCE.replace("\n", " \t\n\t").encode(), SOURCE.encode("utf-16")):
            self.assertEqual(self.run_script(bytes_), ["23 °C 6", "end"], bytes_)
            self.assertEqual(self.log, "")

    def test_bytecode_and_an_assembled_build_do_as_the_source(self):
        case = Path(__file__).with_name("programs") / "subroutine_results.tas"
        wanted = case.with_suffix(".out").read_text().splitlines()
        self.mote("compile", case, "-o", "p.tcb")
        self.assertEqual(self.mote("run", "p.tcb"), wanted)
        self.mote("assemble", "--for-program", case, "-o", "built")
        self.binary = self.folder / "built/bin/mote"
        self.assertEqual(self.mote("run", case), wanted)

    def test_a_pack_that_the_manifest_lacks_reads_as_zero(self):
        self.write("m.yaml", "extends: slim\nlanguages: [scripter]\npacks: {scripter: }\n")
        self.assertEqual(self.run_script(">D\n>B\nspin(2 1)\nprint %0sml[1]%[%udp(1)%]", "--manifest", "m.yaml"),
                         ["0[]"])
        self.assert_logged("p.tas:3:1: warning: this needs the pack 'gpio'")
        self.write("m.yaml", "extends: slim\nlanguages: [scripter]\n")
        self.run_script(">D\n", "--manifest", "m.yaml", status=65)
        self.assert_logged("add 'scripter' under 'packs'")

    def test_sizes_far_beyond_the_firmware_s(self):
        names = [f"variable_{number}" for number in range(3000)]
        source = ">D\n" + "".join(f"{name}=1\n" for name in names) + ">B\n" + "if 1==1 {\n" * 150
        source += "print " + "".join(f"%0{name}%" for name in names) + "\n}" * 150
        self.assertEqual(self.run_script(source), ["1" * 3000])
        for body in "a=" + "(" * 5000, "a=1" + "+1" * 5000, "if a==1 {\n" * 5000:
            self.run_script(">D\na=0\n>B\n" + body, status=65)

    def test_text_that_only_looks_like_substitutions(self):
        text = "100% wide;%3Csvg " * 3000 + "end"
        self.assertEqual(self.run_script(f">D\n>B\nprint {text}"), [text])
        for piece in "%(", "%a(1 ", "%(a a":
            self.run_script(">D\na=0\n>B\nprint " + piece * 2_000_000, status=65)
            self.assert_logged("the program grows beyond")

    def test_code_that_runs_itself_is_a_fault(self):
        self.run_script('>D\nu="=(u)"\n>B\n=(u)', status=70)
        self.assert_logged("fault: stack overflow", "called from >B at ", "p.tas:4")

    def test_loops_give_the_same_with_and_without_their_counted_form(self):
        chance = random.Random(11)
        bounds = ["1", "2", "6", "7", "8", "9", "0", "-2", "1.5", "n"]
        indices = ["k", "k", "k+1", "k-1", "n+k", "k-n", "n*2+k", "k+0.5", "k*2", "k+a"]
        loops = []
        for _ in range(300):
            first, last = chance.choices(bounds, k=2)
            body = chance.choices(["v[{}]+=w[{}]", "a+=v[{}]-w[{}]", "w[{}]=k+v[{}]%9",
                                   "if v[{}]>w[{}] {{\nbreak\n}}"], k=2)
            loops.append(f"n={chance.choice([0, 1, 2, 0.5])}\na=0\n"
                         + f"for k {first} {last} {chance.choice([1, 1, 2, -1, -3])}\n"
                         + "".join(line.format(*chance.choices(indices, k=2)) + "\n" for line in body)
                         + "EXTRA\nnext\nprint %k% %a% %v[-3]% %w[-3]% %v[0]% %w[0]%\n=#reset\n")
        source = ">D\nM:v=0 8\nM:w=0 7\nk=0\nn=0\na=0\n>B\n" + "".join(loops)
        source += "#reset\nv={3 1 4 1 5 9 2 6}\nw={2 7 1 8 2 8 1}"
        counted = self.run_script(source.replace("EXTRA", ""))
        self.assertEqual(len(counted), len(loops))
        self.assertEqual(counted, self.run_script(source.replace("EXTRA", 'sl("")')))

    def test_svars_stores_at_once(self):
        process = self.start("run", self.write("p.tas", ">D\np:a=1\n>B\na=2\nsvars\nprint saved\n>S"))
        self.assertEqual(process.stdout.readline(), "saved\n")
        process.kill()
        process.wait()
        self.assertEqual(self.run_script(">D\np:a=1\n>B\nprint %0a%"), ["2"])

    def test_permanent_variables_survive_edits(self):
        self.run_script('>D 30\np:a=1\np:u="x"\nM:p:v=0 4\np:other="7"\np:rest=0\n>B\na=5\nrest=8\n'
                        'u="twenty-two bytes long."\nv={1 2 3}\n>R\na+=1')
        edited = '>D 10\np:new=3\nM:p:v=0 2\np:other=2\np:u=""\nb=0\np:a=0\n'
        edited += '>B\nprint %0a% %u% %v% %0v[0]% %0new% %0other%'
        self.assertEqual(self.run_script(edited), ["6 twenty-two 1.50 0 3 2"])
        self.assertEqual(self.run_script(">D\np:rest=0\n>B\nprint %0rest%"), ["8"])
