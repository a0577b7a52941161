"""Raw output, the microphone, and fileReadPCM16."""
import signal
import subprocess
import time

from hearing import RECORDED, SoundTest
from running import SECONDS
from sounds import PATTERN, level, packed, pattern, pitch, read_wav, tone, trimmed, wav

BEGIN = "i2sBegin(-1, 1, 2, 3, 8000);"
LISTEN = "i2sMicBegin(-1, 1, 2, 4, 8000);"
ECHO = """int buf[128]; print(i2sDuplexBegin(-1, 1, 2, 3, 4, 8000));
for (int i = 0; i < 125; i++) { if (i == 30) CUE; i2sWrite(buf, i2sMicRead(buf, 128)); }
i2sStop(); i2sMicStop();"""


class OutputTest(SoundTest):
    def test_samples_come_out_unchanged_on_both_channels_and_take_their_time(self):
        left = self.hear(f"print({BEGIN[:-1]}); audioVol(10); play_pattern(16000); print(millis()); i2sStop();"
                         "print(millis());", before=PATTERN)
        self.assert_samples(left, pattern(16000))
        self.assert_samples(self.right, left)
        begun, queued, played = map(int, self.printed)
        self.assertEqual((begun, self.log), (0, ""))
        self.assertAlmostEqual(queued, 1460, delta=20)
        self.assertAlmostEqual(played, 2060, delta=20)

    def test_only_the_writer_waits(self):
        source = "int ticks; int big[24000]; void Every100ms() { ticks++; } void TaskLoop() {" + BEGIN
        source += "print(i2sWrite(big, 24000)); print(ticks); delay(9999); } int main() { return 0; }"
        self.assertEqual(self.run_program(source, "--virtual-time", "--for", "4s"), ["24000", "24"])

    def test_counts_are_kept_inside_the_array_and_samples_keep_16_bits(self):
        left = self.hear(BEGIN + "int a[3] = {1, 0xFFFF, 0x18000}; print(i2sWrite(a, 99)); print(i2sWrite(a, -1));")
        self.assertEqual((left, self.printed), ([1, -1, -32768], ["3", "0"]))

    def test_a_pause_is_recorded_as_silence_of_at_most_a_second(self):
        left = self.hear(BEGIN + "int a[1] = {9}; i2sWrite(a, 1); delay(500); i2sWrite(a, 1); delay(86400000);"
                         "i2sWrite(a, 1);")
        self.assertEqual([index for index, sample in enumerate(left) if sample], [0, 4000, 12001])

    def test_mistakes(self):
        self.hear("int a[4]; i2sStop(); print(i2sWrite(a, 4));\nprint(i2sBegin(-1, 1, 2, 3, 0));\n"
                  + BEGIN + "i2sStop(); print(i2sWrite(a, 4));")
        self.assertEqual(self.printed, ["-1"] * 3)
        self.assert_logged("the output is not started; call i2sBegin first", "the sample rate is 4000 to 192000, not 0")

    def test_a_file_is_mixed_in_at_the_rate_of_the_samples(self):
        self.store("a.wav", wav(tone(500, 1, 44100), 44100))
        left = self.hear(BEGIN + 'int a[400]; for (int i = 0; i < 400; i++) a[i] = 300; audioPlay("/a.wav");'
                         "for (int i = 0; i < 60; i++) i2sWrite(a, 400); i2sStop();")
        self.assertAlmostEqual(pitch(left, 8000), 500, delta=1)
        self.assertAlmostEqual(sum(left) / 300, 24000, delta=30)
        self.assertEqual(self.log, "")

    def test_a_wav_file_is_streamed_in_pieces(self):
        self.store("a.wav", wav([sample + side for sample in range(5000) for side in (-100, 100)], channels=2) + b"x")
        left = self.hear(BEGIN + 'int a[512]; int h = fileOpen("/a.wav", 0); fileSeek(h, 44, 0); int n;'
                         "while ((n = fileReadPCM16(h, a, 512, 2)) > 0) i2sWrite(a, n); print(n); i2sStop();")
        self.assert_samples(left, list(range(5000)))
        self.assertEqual((self.printed, self.log), (["0"], ""))

    def test_reading_samples_moves_the_handle_and_stays_inside_the_array(self):
        self.store("a", packed([-32768, 32767, 5]))
        self.hear('int a[2]; int h = fileOpen("/a", 0); print(fileReadPCM16(h, a, -1, 1));'
                  "print(fileReadPCM16(h, a, 9, 1)); print(a[0]); print(a[1]); print(fileTell(h));")
        self.assertEqual(self.printed, ["0", "2", "-32768", "32767", "4"])

    def test_wrong_handles_and_channels(self):
        self.store("a", packed([1, 2]))
        for before, call, reason in [
                ("", "7, a, 1, 1", "cannot read samples from handle 7: not an open file"),
                ('int h = fileOpen("/a", 0); fileClose(h);', "h, a, 1, 1", "not an open file"),
                ('fileOpen("/a", 0);', "-1, a, 1, 1", "handle -1: not an open file"),
                ('int h = fileOpen("/a", 2);', "h, a, 1, 1", "/a: the file is not open for reading"),
                ('int h = fileOpen("/a", 0);', "h, a, 1, 3", "a file has 1 or 2 channels, not 3")]:
            with self.subTest(before + call):
                self.assertEqual(self.run_main(f"int a[2]; {before} print(fileReadPCM16({call}));"), ["-1"])
                self.assert_logged(reason)


class UnderrunTest(SoundTest):
    def test_a_process_that_stands_still_reports_it_and_loses_nothing(self):
        self.store("a.wav", wav(pattern(8000)))
        program = self.write("p.tc", 'int main() { audioPlay("/a.wav"); delay(1); print(1); return 0; }')
        process = self.start("run", program, *RECORDED, "--set", "audio.buffer=100ms", stdin=subprocess.DEVNULL)
        process.stdout.readline()
        process.send_signal(signal.SIGSTOP)
        time.sleep(0.3)
        process.send_signal(signal.SIGCONT)
        self.assertIn("underrun: the simulated speaker has run empty", process.communicate(timeout=SECONDS)[1])
        self.assert_samples([sample for sample in read_wav(self.folder / "out.wav")[1] if sample], pattern(8000))


class MicrophoneTest(SoundTest):
    def listen(self, samples, body, rate=8000):
        """Returns the numbers that are printed. What is played is left in `left`."""
        self.write("in.wav", wav(samples, rate))
        self.left = self.hear(body, "--set", "audio.input=in.wav")
        return [int(line) for line in self.printed]

    def test_the_input_arrives_unchanged_at_its_pace_and_then_silence(self):
        count, end, *samples = self.listen(pattern(7990), f"""int a[8000]; delay(300); {LISTEN}
            print(i2sMicRead(a, 9999)); print(millis()); for (int i = 0; i < 8000; i++) print(a[i]);""")
        self.assertEqual((count, end, self.log), (8000, 1300, ""))
        self.assert_samples(samples, pattern(7990) + [0] * 10)

    def test_an_input_with_another_rate_keeps_its_pitch(self):
        body = f"int a[4000]; {LISTEN} i2sMicRead(a, 4000); for (int i = 0; i < 4000; i++) print(a[i]);"
        self.assertAlmostEqual(pitch(self.listen(tone(700, 1, 44100), body, 44100), 8000), 700, delta=1)

    def test_the_level_is_that_of_the_latest_samples(self):
        body = LISTEN + """print(i2sMicLevel()); print(millis()); delay(300); print(i2sMicLevel());
            audioMicGain(3); print(i2sMicLevel()); audioMicGain(9999); print(i2sMicLevel());
            audioMicGain(-5); print(i2sMicLevel());"""
        self.assertEqual(self.listen([30, -30] * 1000 + [-400] * 4000, body), [30, 32, 400, 1200, 32767, 400])

    def test_samples_wait_as_long_as_the_buffer_holds_them(self):
        body = LISTEN + """int a[1]; delay(400); i2sMicRead(a, 1); print(a[0]);
            delay(600); i2sMicRead(a, 1); print(a[0]);"""
        self.assertEqual(self.listen(list(range(9000)), body), [0, 8000])

    def test_mistakes(self):
        body = f"""int a[4]; i2sMicStop(); print(i2sMicRead(a, 4)); print(i2sMicBegin(-1, 1, 2, 3, 999999));
            print(i2sDuplexBegin(-1, 1, 2, 3, 4, -1)); {LISTEN} print(i2sMicRead(a, -3)); i2sMicStop();
            print(i2sMicLevel());"""
        self.assertEqual(self.listen([1], body), [-1, -1, -1, 0, -1])
        self.assert_logged("the microphone is not started; call i2sMicBegin first", "not 999999")

    def test_a_broken_input_is_a_mistake_in_the_manifest(self):
        self.write("in.wav", wav([1], channels=0))
        self.run_main(LISTEN, "--set", "audio.input=in.wav", status=78)
        self.assert_logged("input", "in.wav: it has 0 channels")

    def test_a_task_that_waits_is_told_when_another_stops_the_microphone(self):
        source = f"""int a[80000]; void reader() {{ print(i2sMicRead(a, 80000)); print(millis()); }}
            int main() {{ {LISTEN} spawnTask("reader"); delay(700); i2sMicStop(); return 0; }}"""
        self.assertEqual(self.run_program(source, "--virtual-time"), ["-1", "700"])

    def test_full_duplex_echoes_without_a_gap(self):
        self.assertEqual(self.listen(pattern(16000), ECHO.replace("CUE", "{}")), [0])
        self.assert_samples(self.left, pattern(16000))

    def test_a_file_leaves_no_gap_in_the_echo(self):
        self.store("a.wav", wav([1] * 4000))
        self.listen([1000] * 16000, ECHO.replace("CUE", 'audioPlay("/a.wav")'))
        self.assertEqual((len(trimmed(self.left)), self.left.count(1001), self.log), (16000, 4000, ""))
        self.assertAlmostEqual(level(self.left), 1000, delta=1)
