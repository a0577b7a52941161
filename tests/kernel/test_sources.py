"""Source files as editors save them, and the files that they include."""
import codecs

from running import ProgramTest

SOURCE = '// Größe in °C\n#define TWICE(X) \\\n  ((X) * 2)\nint main() {\n  print(TWICE(2));\n  print("°C\nä");\n}\n'


class SourceTest(ProgramTest):
    def test_encodings_and_line_ends_make_no_difference(self):
        windows = SOURCE.replace("\n", "\r\n")
        for content in [SOURCE.encode(), windows.encode(), SOURCE.replace("\n", "\r").encode(), SOURCE.strip().encode(),
                        codecs.BOM_UTF8 + windows.encode(), windows.encode("utf-16"), SOURCE.encode("utf-16-le"),
                        codecs.BOM_UTF16_BE + SOURCE.encode("utf-16-be"), SOURCE.encode("latin-1")]:
            with self.subTest(content=content):
                self.assertEqual(self.run_program(content), ["4", "°C", "ä"])
                self.write("outer.tc", '#include "program.tc"')
                self.assertEqual(self.mote("run", "outer.tc"), ["4", "°C", "ä"])

    def test_pasted_characters_are_named(self):
        self.run_main("print(“hi”);\nint\u00a0x = 3 – 1;", status=65)
        self.assert_logged("program.tc:2:7: error: typographic", "program.tc:3:4: error: non-breaking space",
                           "program.tc:3:11: error:", "U+2013")

    def test_an_error_shows_its_line_and_a_caret(self):
        self.run_main('\tprint("ä"); print(missing);', status=65)
        self.assertEqual(self.log, "program.tc:2:20: error: unknown name 'missing'\n"
                                   '    2 | \tprint("ä"); print(missing);\n'
                                   "      | \t                  ^\n")

    def test_includes_are_relative_to_their_file_and_then_to_the_path(self):
        self.write("lib/first.tc", '#include "second.tc"\n#include "third.tc"')
        self.write("lib/second.tc", "int second = 2;")
        self.write("shared/third.tc", "int zero;\nint third() { return 3 / zero; }")
        source = '#include "lib/first.tc"\n#include "/lib/second.tc"\nint main() { print(second + SIZE); third(); }'
        self.run_program(source, status=65)
        self.assert_logged("lib/first.tc:2:10: error: cannot include 'third.tc'", "-I")
        self.assertEqual(self.run_program(source, "-I", "shared", "-D", "SIZE=1+2", status=70), ["5"])
        self.assert_logged("shared/third.tc:2: fault: division by zero")

    def test_a_bare_name_is_looked_for_in_the_folder_common_last(self):
        self.write("common/meter.tc", '#include "ui.tc"\nint meter = 1;')
        self.write("common/ui.tc", "int ui = 2;")
        self.write("common/own.tc", "int own = 3;")
        self.write("own.tc", "int own = 4;")
        source = '#include "ui.tc"\n#include "meter.tc"\n#include "own.tc"\nint main() { print(meter + ui + own); }'
        self.assertEqual(self.run_program(source), ["7"])
        self.run_program('#include "/ui.tc"\nint main() { }', status=65)
        self.assert_logged("cannot include '/ui.tc'")

    def test_a_program_in_the_data_folder_includes_nothing_outside_it(self):
        secret = self.write("mote-data/secret.tc", "int secret = 1;")
        self.write("mote-data/fs/own.tc", "int own = 2;")
        (self.data / "fs/link.tc").symlink_to(secret)
        for name, status in [("../secret.tc", 65), (secret, 65), ("link.tc", 65), ("/own.tc", 0)]:
            self.write("mote-data/fs/program.tc", f'#include "{name}"\nint main() {{ }}')
            self.mote("check", "mote-data/fs/program.tc", status=status)
