"""Descriptors in scripts, and code in descriptors."""
from scripts import ScriptTest

WAKING = ('>S\nlnv0+=1\nif lnv0==2 {\nlsv0="2F3F210D0A"\nsml(1 1 lsv0)\nprint pin %0txpin%\nlnv1=%0txpin%+1\n}\n'
          ">F\nlnv2+=1\n>M 1\n+1,%0rxpin%,o,%0smlf%,300,Grid,%0txpin%\n1,1.8.0(@1,Total,kWh,Total,1\n#\n")
WOKEN = """
              - {at: 1500ms, never: {serial: {3: "?!"}}, for: 400ms}
              - {expect: {serial: {3: {hex: AF 3F 21 8D 0A}}}, within: 2s}
              - {serial: {3: "1.8.0(12.5*kWh)\\r\\n"}}
              - {after: 2s, command: Status 10, expect: {reply: {StatusSNS: {Grid: {Total: 12.5}}}}}
"""


class MeterTest(ScriptTest):
    def test_a_script_s_own_descriptor(self):
        self.passes("""
            >D 30
            M:pins=0 1
            name="Grid"
            >B
            pins[1]=3
            smlj=0
            >BS
            print %0sml[0]% values
            #ask
            print %0smlv[1]% %sml[1]% %smls[1]% %smls[-1]% %0smlv[0]%%0smlv[1]%
            sml(1 0 2400)
            sml(-1 1 "9600:8N1")
            sml(1 3 "00")
            sml(1 1 "4142")
            print %0ins(sml(1 2) "(")%
            name="Other"
            smlj=1
            =>sensor53 r
            >M 1
            +1,%0pins[1]%,o,0,9600,%name%,1
            1,1.8.0(@1,Total,%%,Total,1
            1,96.1.0(@#),Id,,Id,0
            1,2.8.0(@1,*Hidden
            #
            """, """
            never: {log: "warning"}
            steps:
              - {at: 1s, expect: {output: 3 values}}
              - {serial: {3: "1.8.0(12.5*kWh)\\r\\n96.1.0(AB1)\\r\\n"}}
              - {after: 1s, command: ask, expect: {output: ["1 12.50 AB1 12.5000 00", "5"]}}
              - {after: 1s, serial: {3: "1.8.0(13*kWh)\\r\\n"}}
              - {after: 1s, command: Status 10, expect: {reply: {StatusSNS: {Other: {Total: 13}}}}}
            """)

    def test_a_descriptor_alone_runs_with_default_pins(self):
        self.passes(WAKING,
                    "\n            steps:" + WOKEN + "              - expect: {variable: {lnv1: 2, lnv2: 30..}}")
        self.mote("check", self.write("d.tas", WAKING[WAKING.index(">M"):]))
        self.assertEqual(self.log, "")

    def test_the_code_of_the_file_runs_beside_a_script(self):
        self.write("d.def", WAKING)
        self.passes(">D\nrxpin=3\ntxpin=1\n>S\n",
                    "\n            files: {/sml_meter.def: {file: d.def}}\n            steps:" + WOKEN)

    def test_tinyc_loads_the_code(self):
        self.write("mote-data/fs/d.def", ">F\n>S\nlnv0+=1\nprint second %0lnv0%\n>M 1\n#\n")
        self.write("mote-data/fs/plain.def", ">M 1\n#\n")
        self.write("mote-data/fs/wrong.def", ">S\n\nnext\n>M 1\n#\n")
        printed = self.run_main('print(smlScripterLoad("/none")); print(smlScripterLoad("/wrong.def"));'
                                'print(smlScripterLoad("/d.def")); delay(1500);'
                                'print(smlScripterLoad("/d.def")); delay(1000);'
                                'print(smlScripterLoad("/plain.def")); delay(3000); smlScripterLoad("/d.def");',
                                "--virtual-time")
        self.assertEqual(printed, ["-1", "-1", "2", "second 1", "2", "second 2", "0"])
        self.assert_logged("/wrong.def:3:1: error: this 'next' belongs to no 'for'")
