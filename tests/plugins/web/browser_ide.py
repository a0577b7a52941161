"""The IDE in Chromium."""
from browsing import BrowserTest
from running import PROJECT, TEST_PACKS, wait_until
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys
from servers import WebServer

RUN = Keys.CONTROL + Keys.SHIFT + Keys.ENTER + Keys.NULL
COMPILE = Keys.CONTROL + Keys.ENTER + Keys.NULL
SAVE = Keys.CONTROL + "s" + Keys.NULL
ALL = Keys.CONTROL + "a" + Keys.NULL
END = Keys.CONTROL + Keys.END + Keys.NULL


class IdeTest(BrowserTest):
    def open_ide(self, file=""):
        self.visit("/ide" + (file and f"#{file}"))
        self.on("body[data-ready]", bool)

    def write_code(self, *keys, editor="#editor"):
        self.script(f"document.querySelector('{editor} .CodeMirror').CodeMirror.focus()")
        self.keys(*keys)

    def keys(self, *keys):
        for part in keys:
            self.browser.switch_to.active_element.send_keys(part)

    def code(self, editor="#editor"):
        return self.script(f"return document.querySelector('{editor} .CodeMirror').CodeMirror.getValue()")

    def test_a_program_is_typed_corrected_and_run(self):
        self.serve_pages()
        self.open_ide()
        self.write_code(ALL, 'int answer = 6;\nint main() {\n/* ü */ print(anser * 7);\nreturn 0;\n}\n')
        self.assertEqual(self.see(".CodeMirror-lint-mark-error"), "anser")
        self.keys(RUN)
        self.assertRegex(self.see("#problems .error", "/main.tc:3:19"), "did you mean 'answer'")
        self.assertEqual(self.states(), {})
        self.check_layout("ide-error")

        self.click("#problems .error")
        wait_until(lambda: self.script("return document.querySelector('#editor .CodeMirror').CodeMirror.hasFocus()"),
                   "focus")
        self.keys(Keys.DELETE * 5, "answer", Keys.ESCAPE)
        self.see("#problems", "No problems")
        self.assertFalse(self.script("return document.querySelector('.CodeMirror-lint-mark')"))
        self.keys(COMPILE)
        self.see("#status", "Compiled to")
        self.keys(RUN)
        self.see("#output .printed", "42")
        self.assertEqual(self.stored("main.tc").decode(), self.code())
        self.press("Variables")
        self.see("#variables tr", "answer\t")
        self.press("Bytecode")
        self.see("#bytecode", "print")
        self.press("Packs")
        self.assertIn("loaded", self.see("#packs tr", "the HTTP API"))
        self.check_layout("ide-packs")

    def test_a_script_is_highlighted_checked_and_run(self):
        self.put("p.tas", ">D\nlevel=6\n>B\nlevel=levl*7 ; a slip\nprint is %0level% ; text\n")
        self.serve_pages()
        self.open_ide("/p.tas")
        self.assertEqual(self.see(".CodeMirror-lint-mark-warning"), "levl")
        self.assertEqual([self.see(f"#editor .cm-{kind}") for kind in ("meta", "keyword", "comment")],
                         [">D", "print", "; a slip"])
        self.write_code(RUN)
        self.see("#output .printed", "is 6 ; text")
        self.check_layout("ide-script")

    def test_bitlash_is_highlighted_checked_and_run(self):
        self.put("p.btl", "print 6*7 // six sevens\na+=1")
        self.serve_pages()
        self.open_ide("/p.btl")
        self.see(".CodeMirror-lint-mark-error", "=")
        self.assertEqual(self.see("#editor .cm-comment"), "// six sevens")
        self.write_code(END, Keys.BACKSPACE * 4, RUN)
        self.see("#output .printed", "42")

    def test_microscript_is_highlighted_checked_and_run(self):
        self.put("p.ems", "if (1) { logn(6 * 7); } // six sevens\na = bb;")
        self.serve_pages()
        self.open_ide("/p.ems")
        self.see(".CodeMirror-lint-mark-error", "bb")
        self.assertEqual(self.see("#editor .cm-keyword"), "if")
        self.write_code(END, Keys.BACKSPACE * 7, RUN)
        self.see("#output .printed", "42")

    def test_a_fault_leads_to_its_line_in_an_included_file(self):
        self.put("lib/<i> part.tc", "int share(int n) {\n    return 10 / n;\n}\n")
        self.serve_pages('#include "lib/<i> part.tc"\nint left = 2; void Every100ms() { share(left--); }\n'
                         'int main() { addLog("<img src=x>"); return 0; }')
        self.open_ide()
        self.see("#output", "<img src=x>")
        self.see("#slots .faulted")
        self.press("/lib/<i> part.tc:2")
        self.see("#name", "lib/<i> part.tc")
        self.see(".CodeMirror-activeline", "return 10 / n;")

    def test_slots_run_side_by_side_with_live_variables(self):
        self.serve_pages("int ticks; void Every50ms() { ticks++; } int main() { return 0; }")
        self.open_ide()
        self.press("Variables")
        first = self.see("#variables tr", "ticks")
        wait_until(lambda: self.see("#variables tr", "ticks") != first, "a new value")
        self.click("//select[@id='examples']/option[.='blink.tc']")
        self.see("#name", "blink.tc")
        self.click("#run")
        self.wait_for_states({0: "running", 1: "running"})
        self.click("[name=auto1]")
        self.see("[name=auto1][aria-pressed=true]")
        self.click("[name=switch0]")
        self.wait_for_states({0: "stopped", 1: "running"})
        self.click("#stop")
        self.wait_for_states({0: "stopped", 1: "stopped"})
        self.press("Output")
        self.type_into("#command", "Power on", Keys.ENTER)
        self.see("#output", '{"POWER":"ON"}')

    def test_help_comes_from_the_packs(self):
        self.serve_pages(packs={"crypto": False})
        self.open_ide()
        self.write_code(ALL, "fileEx")
        self.see(".CodeMirror-hint", "1 if there is such a file")
        self.keys(Keys.ENTER, "(")
        self.assertEqual(self.code(), "fileExists(")
        self.see("#signature", "int fileExists(const char path[])")
        self.keys(ALL, 'int main() { return strlen("a"); }')
        self.see("#editor .cm-keyword", "return")
        self.on(".cm-builtin", lambda word: ActionChains(self.browser).move_to_element(word).perform() or
                self.browser.find_element("id", "help").text)
        self.assertRegex(self.see("#help"), r"(?s)^int strlen\(const char \w+\[\]\).*Pack std$")
        self.keys(ALL, "sha256")
        self.assertFalse(self.script("return document.querySelector('.cm-builtin, .CodeMirror-hint')"))

    def test_the_keyboard_does_it_all(self):
        self.put("notes.txt", "one two\ntwo three two\n")
        self.serve_pages()
        self.open_ide("/notes.txt")
        place = "const c = document.querySelector('.CodeMirror').CodeMirror.getCursor('from'); return [c.line, c.ch]"
        self.write_code(Keys.CONTROL + "f")
        self.keys("two")
        for keys, wanted in (Keys.ENTER, [0, 4]), (Keys.ENTER, [1, 0]), (Keys.SHIFT + Keys.ENTER, [0, 4]):
            self.keys(keys)
            self.assertEqual(self.script(place), wanted)
        self.keys(Keys.ESCAPE, END, Keys.TAB, SAVE)
        wait_until(lambda: self.stored("notes.txt").endswith(b"two\n    "), "the save")
        ActionChains(self.browser).send_keys(Keys.ESCAPE, Keys.TAB, Keys.TAB, Keys.RIGHT).perform()
        self.see("[role=tab][aria-selected=true]:focus", "Problems")
        self.keys(Keys.CONTROL + "o")
        self.type_into("#picker", str(self.write("local.tc", "// \xb0C".encode("latin-1"))))
        self.see("#name.unsaved", "local.tc")
        self.assertEqual(self.code(), "// °C")

    def test_files_come_and_go_and_no_change_is_lost(self):
        self.put("a.tc", "// a\r\n")
        self.serve_pages()
        self.open_ide()
        self.write_code(END, "// mine")
        self.press("New")
        self.type_into("dialog input", "b", Keys.ENTER)
        self.see("#name", "b.tc")
        self.write_code("// b", SAVE)
        self.see("#status", "Saved /b.tc")
        self.put("a.tc", "// theirs")
        self.click("[name='/a.tc']")
        self.see("#name.unsaved", "a.tc")
        for answer, stored in ("Cancel", b"// theirs"), ("Save over it", b"// a\r\n// mine"):
            self.click("#save")
            self.see("dialog", "/a.tc has changed on the device since you opened it")
            self.press(answer)
            wait_until(lambda: self.stored("a.tc") == stored, stored)

        blob = bytes(range(256))
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                                     {"behavior": "allow", "downloadPath": str(self.folder / "got")})
        self.press("Upload")
        self.type_into("#picker", str(self.write("blob.bin", blob)))
        self.click("[name='/blob.bin']")
        self.click("dialog .primary")
        self.click("#download")
        for name, content in ("blob.bin", blob), ("a.tc", b"// a\r\n// mine"):
            got = self.folder / "got" / name
            wait_until(lambda: got.exists() and got.read_bytes() == content, name)
        self.click("[aria-label='Delete /b.tc']")
        self.click("dialog .primary")
        wait_until(lambda: not (self.data / "fs/b.tc").exists(), "the deletion")

    def test_haste_on_a_slow_network_loses_nothing_and_runs_the_right_program(self):
        for name, text in {"a.tc": '#include "b.h"\nint main() { print(N); return 0; }', "b.h": '#include "c.h"',
                           "c.h": "#define M 1", "z.tc": "int main() { return 0; }"}.items():
            self.put(name, text)
        self.serve_pages()
        self.open_ide("/c.h")
        self.browser.set_network_conditions(latency=100, throughput=1 << 30)
        self.addCleanup(self.browser.delete_network_conditions)
        self.write_code(END, "2", SAVE, "3", SAVE)
        wait_until(lambda: self.stored("c.h") == b"#define M 123", "both saves")
        self.keys("\n#define N M")
        self.click("[name='/a.tc']")
        self.see("#name", "a.tc")
        self.script("""for (const selector of ['#run', '[name="/z.tc"]']) document.querySelector(selector).click()""")
        self.see("#output .printed", "123")
        self.assertRegex(self.slots()[0]["File"], "/a.tc$")

    def test_a_file_that_was_never_saved_survives_a_deletion_and_gives_way_to_an_upload(self):
        self.put("notes.txt", "notes")
        self.serve_pages()
        self.open_ide()
        self.write_code(END, "// mine")
        self.click("[name='/notes.txt']")
        self.see("#name", "notes.txt")
        self.click("[aria-label='Delete /notes.txt']")
        self.click("dialog .primary")
        self.see("#name", "main.tc")
        self.assertRegex(self.code(), "// mine$")
        self.click("//option[.='blink.tc']")
        self.see("#name", "blink.tc")
        self.press("Upload")
        self.type_into("#picker", str(self.write("blink.tc", "// uploaded")))
        wait_until(lambda: self.code() == "// uploaded", "the upload")

    def test_the_board_has_inputs_to_click_and_outputs_to_see(self):
        self.serve_pages("""int light; int colours[] = {0xFF0000, 0x00FF00, 0x0000FF};
            void Every50ms() { digitalWrite(17, !digitalRead(27) || digitalRead(22)); light = analogRead(34); }
            int main() { pinMode(27, INPUT_PULLUP); analogWrite(5, 300); setPixels(colours, 3, 0); return 0; }""",
                         pack_path=[str(TEST_PACKS)],
                         packs={"kiosk": {"start": True},
                                "gpio": {"devices": {"room": {"type": "tmp102", "temperature": 21}}}})
        self.open_ide()
        self.press("Board")
        for button, level in ("", "low"), ("#pin27", "high"), ("#pin27", "low"), ("#pin22", "high"):
            if button:
                self.click(button)
            self.see("#pin17", f"output, {level}")
        self.see("#pin5", "PWM 300")
        self.see(".strip i[title='00FF00']")
        self.type_into("[name=analog34]", Keys.END)
        self.expect_value("light", 4095)
        self.type_into("[name='room.temperature']", ALL, "30.5", Keys.TAB)
        wait_until(lambda: self.ask("SimDevice room")["SimDevice"]["room"]["temperature"] == 30.5, "the device")
        self.click(".mote-theme")
        self.check_layout("ide-board")
        self.assertEqual(self.script("return getComputedStyle(document.body).colorScheme"), "dark")

        self.press("Kiosk")
        self.on("iframe", lambda frame: "/kiosk/panel for nobody" in self.script(
            "return arguments[0].contentDocument.body?.innerText ?? ''", frame))
        self.do("PackUnload kiosk")
        wait_until(lambda: "Kiosk" not in self.see("#tabs"), "the tab's end")

    def test_a_meter_is_chosen_saved_and_read_and_its_callbacks_are_merged(self):
        files = {"/smartmeter.json": b'{"smartmeter": [{"label": "-", "filename": ""}, '
                                     b'{"label": "Plain", "filename": "p.tas"}]}',
                 "/p.tas": b">M 1\r\n+1,%0rxpin%,o,0,9600,Grid,%0txpin%\r\n"
                           b"1,1-0:16.7.0(@1,<img src=x>Load,W,Power,0\r\n#\r\n"}
        server = WebServer(self, lambda request: (200, files[request.path]))
        self.put("sml_meter_url.txt", server.url)
        self.put("main.tc", "persist int own; int asked; int fast;\nvoid EverySecond() {\n    own++; // }\n}\n"
                            "int main() { return 0; }\n")
        self.serve_pages()
        self.open_ide()
        self.press("Meter")
        self.click("#browse")
        self.click("//option[.='Plain']")
        self.see("#descriptor", "%0rxpin%")
        self.click("//select[@id='rx']/option[.='GPIO3']")
        self.click("//select[@id='tx']/option[.='GPIO1']")
        self.write_code(END, "void EverySecond() { asked = own; }\nvoid Every100ms() { fast = 1; }",
                        SAVE, editor="#descriptor")
        self.see("#status", "Saved /sml_meter.def")
        self.assertEqual(self.stored("sml_meter.def"),
                         b">M 1\n+1,3,o,0,9600,Grid,1\n1,1-0:16.7.0(@1,<img src=x>Load,W,Power,0\n#\n")
        self.ask(r"SimSerial3 1-0:16.7.0(512*W)\r\n")
        self.see("#readings tr", "Grid Load\t512 W")
        self.check_layout("ide-meter")

        self.browser.refresh()
        self.on("body[data-ready]", lambda _: "asked = own" in self.code("#descriptor"))
        self.click("#run")
        self.wait_for_states({0: "running"})
        self.assertGreater(wait_until(lambda: self.value(0, "asked"), "both bodies"), 0)
        self.assertEqual(self.value(0, "fast"), 1)
        self.assertNotIn(b"asked = own", self.stored("main.tc"))

        self.put("sml_meter.tc", "void Every100ms() { fast = 2; }")
        self.put("sml_meter.def", self.stored("sml_meter.def") + b"My cellar meter")
        self.click("#run")
        self.expect_value("fast", 2)
        self.press("Meter")
        self.click("#meter [type=checkbox]")
        self.click("#run")
        wait_until(lambda: self.slots()[0]["File"].endswith("main.tc"), "the plain program")

    def test_every_example_compiles(self):
        self.serve_pages()
        self.open_ide()
        names = self.script("return [...document.querySelectorAll('#examples option')].slice(1).map(o => o.value)")
        programs = [file for kind in ("tc", "tas", "ems", "btl") for file in PROJECT.glob(f"examples/*/*.{kind}")]
        self.assertEqual((len(set(names)), "count.tc" in names), (len(programs) - 1, False))
        for name in names:
            self.click(f"//option[.='{name}']")
            self.see("#name", name)
            self.script("document.getElementById('status').innerText = ''")
            self.click("#compile")
            self.see("#status", "Compiled to")
