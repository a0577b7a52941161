"""The Linux back end, on ALSA's loopback: what is played on one end of a cable is recorded on the other."""
import subprocess
from array import array
from pathlib import Path

from hearing import SoundTest
from running import SECONDS, wait_until
from serving import DaemonTest
from sounds import COMPUTING, PATTERN, level, mp3, packed, pattern, pitch, tone, trimmed, wav

LAB = "audio"
# The guest is slow, and may stand still for a while.
SETTINGS = {"backend": "linux", "speaker": "hw:Loopback,0,0", "microphone": "hw:Loopback,1,1", "buffer": "2s"}
BEGIN = "i2sBegin(-1, 1, 2, 3, 8000)"
LISTEN = "i2sMicBegin(-1, 1, 2, 4, 8000)"
SPEAKER, RECORDER, MICROPHONE = "pcm0p/sub0", "pcm1c/sub0", "pcm1c/sub1"


def options(**changes):
    return [f"--set=audio.{key}={value}" for key, value in {**SETTINGS, **changes}.items()]


def await_state(end, state):
    wait_until(lambda: state in Path(f"/proc/asound/Loopback/{end}/status").read_text(), f"{end} to be {state}")


class LoopbackTest(SoundTest, DaemonTest):
    def tool(self, name, device, channels, rate, file):
        process = self.enterContext(subprocess.Popen(
            [name, "-q", "-D", device, "-t", "raw", "-f", "S16_LE", "-r", str(rate), "-c", str(channels),
             "-B", "2000000", "-F", "50000", file], cwd=self.folder))
        self.addCleanup(process.kill)
        return process

    def record(self, rate=8000):
        self.recorder = self.tool("arecord", "hw:Loopback,1,0", 2, rate, "recorded")
        await_state(RECORDER, "RUNNING")

    def recorded(self):
        """Returns the left channel once the sound is over, without the silence around it."""
        file = self.folder / "recorded"
        size = file.stat().st_size
        wait_until(lambda: file.stat().st_size > size + 16000 and not any(file.read_bytes()[-8000:]), "silence")
        self.recorder.terminate()
        self.recorder.wait(SECONDS)
        samples = array("h", file.read_bytes()).tolist()
        self.right = trimmed(samples[1::2])
        return trimmed(samples[0::2])

    def feed(self, samples):
        await_state(MICROPHONE, "RUNNING")
        return self.tool("aplay", "hw:Loopback,0,1", 1, 8000, self.write("fed", packed(samples)))

    def serve_programs(self, *sources):
        slots = [f"{{program: {self.write(f'p{number}.tc', source)}, autoexec: true}}"
                 for number, source in enumerate(sources)]
        self.serve(f"slots: [{', '.join(slots)}]", *options())

    def test_samples_are_recorded_unchanged_while_another_slot_computes(self):
        self.record()
        self.serve_programs(COMPUTING, f"""{PATTERN} int main() {{
            {BEGIN}; int all[24000]; for (int i = 0; i < 24000; i++) all[i] = (i * 7919 % 65521 - 32760) | 1;
            i2sWrite(all, 24000); play_pattern(8000); i2sStop(); addLog("played"); return 0; }}""")
        self.expect_log("played")
        await_state(SPEAKER, "closed")
        self.assert_samples(self.recorded(), pattern(24000) + pattern(8000))
        self.assert_samples(self.right, pattern(24000) + pattern(8000))
        self.assertNotIn("underrun", self.daemon_log())

    def test_an_output_that_has_run_empty_goes_on_and_repeats_nothing(self):
        self.record()
        self.run_program(f"{PATTERN} int main() {{ {BEGIN}; play_pattern(400); delay(2500); play_pattern(400);"
                         "return 0; }", "--virtual-time", *options())
        self.assert_samples([sample for sample in self.recorded() if sample], 2 * pattern(400))

    def test_the_microphone_gets_samples_unchanged(self):
        self.serve_programs(f"""int a[800]; int main() {{
            {LISTEN}; int seen = 0;
            while (seen < 8000) {{
                int n = i2sMicRead(a, 800);
                for (int i = 0; i < n; i++) if (seen || a[i]) {{ seen++; print(a[i]); }}
            }}
            i2sMicStop(); addLog("heard"); return 0; }}""")
        self.feed(pattern(8000))
        self.expect_log("heard")
        await_state(MICROPHONE, "closed")
        wait_until(lambda: len(self.printed()) >= 8000, "the samples")
        self.assert_samples([int(line) for line in self.printed()[:8000]], pattern(8000))

    def test_the_level_is_fresh_after_an_overrun(self):
        self.serve_programs(f"""int main() {{
            {LISTEN}; while (i2sMicLevel() == 0) delay(50);
            delay(3000); addLog("level %d", i2sMicLevel()); return 0; }}""")
        self.feed([100] * 8000 + [2000, -2000] * 80000)
        self.expect_log("level 2000")

    def test_full_duplex_echoes(self):
        self.record()
        self.serve_programs("""int a[800]; void TaskLoop() { i2sWrite(a, i2sMicRead(a, 800)); }
            int main() { return i2sDuplexBegin(-1, 1, 2, 3, 4, 8000); }""")
        self.feed(pattern(8000)).wait(SECONDS)
        wait_until(lambda: packed(pattern(8000)[-1:] * 2) in (self.folder / "recorded").read_bytes(), "the echo")
        self.assert_samples([sample for sample in self.recorded() if sample], pattern(8000))

    def test_an_mp3_file_has_its_pitch_and_speech_follows(self):
        self.store("alarm.mp3", mp3(tone(440, 1, 22050), 22050))
        self.record(22050)
        self.run_main('audioVol(50); audioPlay("/alarm.mp3"); audioSay("door open");', *options())
        left = trimmed(self.recorded(), 500)
        self.assertAlmostEqual(pitch(left[:21000], 22050), 440, delta=2)
        self.assertAlmostEqual(level(left[:21000]), 3535, delta=350)
        self.assertGreater(level(left[23000:][-11025:]), 300)
        self.assertEqual(self.log, "")

    def test_stopping_a_slot_ends_its_sound_and_frees_the_devices(self):
        self.store("long.wav", wav([1000] * 960000))
        self.serve_programs(f'int main() {{ {LISTEN}; audioPlay("/long.wav"); return 0; }}')
        await_state(SPEAKER, "RUNNING")
        self.ask("TinyCStop 0")
        await_state(SPEAKER, "closed")
        await_state(MICROPHONE, "closed")

    def test_the_pack_can_go_and_come_back_after_it_has_played(self):
        self.record()
        self.serve_programs(f"""{PATTERN} void EverySecond() {{}}
            int main() {{ {BEGIN}; play_pattern(400); i2sStop(); addLog("played"); return 0; }}""")
        self.expect_log("played")
        await_state(SPEAKER, "closed")
        self.do("TinyCStop 0")
        self.wait_for_states({0: "stopped"})
        self.do("PackUnload audio", "PackLoad audio", "TinyCRun 0")
        self.expect_log("played", 2)
        await_state(SPEAKER, "closed")
        self.assert_samples([sample for sample in self.recorded() if sample], 2 * pattern(400))

    def test_missing_devices_are_named_and_nothing_is_simulated(self):
        self.store("a.wav", wav([7]))
        printed = self.run_main(f'print({BEGIN}); print({LISTEN}); audioPlay("/a.wav");',
                                *options(speaker="hw:Gone", microphone="nonsense", output="out.wav"))
        self.assertEqual((printed, len(self.log.splitlines())), (["-1", "-1"], 2), self.log)
        self.assert_logged("cannot use the speaker 'hw:Gone': ", "set audio.speaker to a name that 'aplay -L' lists",
                           "cannot use the microphone 'nonsense': ", "'arecord -L'")
        self.assertFalse((self.folder / "out.wav").exists())

    def test_a_busy_device_is_named_and_works_once_it_is_free(self):
        other = self.tool("aplay", "hw:Loopback,0,0", 2, 8000, "/dev/zero")
        await_state(SPEAKER, "RUNNING")
        self.serve_programs(f"{PATTERN} int main() {{ while ({BEGIN} < 0) delay(100); play_pattern(800); return 0; }}")
        self.expect_log("cannot use the speaker 'hw:Loopback,0,0': it is busy; end the program that has it")
        other.kill()
        self.expect_log("the speaker 'hw:Loopback,0,0' works again")
        self.assertEqual(self.daemon_log().count("it is busy"), 1)

    def test_a_card_that_goes_ends_the_waits(self):
        self.serve_programs(f"""int a[800];
            void TaskLoop() {{ if (i2sWrite(a, 800) < 0) {{ addLog("mute"); delay(99999); }} }}
            int main() {{ return {BEGIN}; }}""", f"""int a[800];
            int main() {{ {LISTEN}; while (i2sMicRead(a, 800) > 0) {{ }} addLog("deaf"); return 0; }}""")
        await_state(SPEAKER, "RUNNING")
        await_state(MICROPHONE, "RUNNING")
        driver = Path("/sys/bus/platform/drivers/snd_aloop")
        self.addCleanup((driver / "bind").write_text, "snd_aloop.0")
        (driver / "unbind").write_text("snd_aloop.0")
        for text in "mute", "deaf", "cannot use the speaker 'hw:Loopback,0,0'", "cannot use the microphone":
            self.expect_log(text)

    def test_a_rate_that_the_card_lacks_needs_plughw(self):
        self.record(48000)
        self.store("a.wav", wav(tone(440, 0.5, 8000)))
        self.run_main('audioPlay("/a.wav");', *options())
        self.assert_logged("it has no 16-bit stereo at 8000 Hz; name it with 'plughw:'")
        self.run_main('audioPlay("/a.wav");', *options(speaker="plughw:Loopback,0,0"))
        self.assertAlmostEqual(pitch(self.recorded(), 48000), 440, delta=2)
