"""Runs programs with the simulated speaker recorded."""
from running import ProgramTest
from sounds import read_wav

RECORDED = "--set", "audio.output=out.wav"


class SoundTest(ProgramTest):
    def store(self, name, content):
        return self.write(f"mote-data/fs/{name}", content)

    def hear(self, body, *options, before=""):
        """Returns the left channel. It leaves `printed`, `rate` and `right`."""
        recording = self.folder / "out.wav"
        recording.unlink(missing_ok=True)
        source = f"{before}\nint main() {{\n{body}\nreturn 0;\n}}\n"
        self.printed = self.run_program(source, "--virtual-time", *RECORDED, *options)
        self.rate, left, self.right = read_wav(recording) if recording.exists() else (0, [], [])
        return left

    def assert_samples(self, actual, expected):
        """assertEqual would take minutes over the difference."""
        wrong = next((index for index, pair in enumerate(zip(actual, expected)) if pair[0] != pair[1]), None)
        self.assertEqual((wrong, len(actual)), (None, len(expected)), "the first wrong sample, and the length")
