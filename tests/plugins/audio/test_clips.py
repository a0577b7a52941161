"""audioPlay, audioSay and audioVol."""
import random
import struct

from hearing import SoundTest
from sounds import chunk, level, mp3, pattern, pitch, tone, trimmed, wav


class FileTest(SoundTest):
    def test_a_wav_file_is_played_unchanged_while_the_program_goes_on(self):
        samples = pattern(20000)
        self.store("a.wav", wav(samples, 11025, channels=2, before=chunk(b"LIST", b"odd"), after=chunk(b"id3 ", b"xy")))
        left = self.hear('audioPlay("/a.wav"); print(millis());')
        self.assert_samples(left, samples[0::2])
        self.assert_samples(self.right, samples[1::2])
        self.assertEqual((self.rate, self.printed, self.log), (11025, ["0"], ""))

    def test_each_encoding(self):
        extension = struct.pack("<HHIH14x", 22, 24, 4, 1)
        for content, expected in [
                (wav(bytes([0, 128, 255]), bits=8), [-32768, 0, 32512]),
                (wav(b"\x11\x34\x12\x00\x00\x80", bits=24), [0x1234, -32768]),
                (wav(b"\x11\x34\x12", bits=24, encoding=0xFFFE, extension=extension), [0x1234]),
                (wav(struct.pack("<2i", 5 << 16, -1 << 16), bits=32), [5, -1]),
                (wav(struct.pack("<4f", 0.5, -7, 1, float("nan")), bits=32, encoding=3), [16384, -32768, 32767, 0]),
                (wav([1, 2, 3, 4, 5, 6], channels=3), [1, 4]),
                (wav([1, 2, 3])[:-1], [1, 2])]:
            with self.subTest(expected):
                self.store("a.wav", content)
                self.assertEqual((self.hear('audioPlay("/a.wav");'), self.log), (expected, ""))

    def test_an_mp3_file_has_its_pitch_level_and_length(self):
        for rate, options in (44100, ["--add-id3v2", "--tt", "Alarm"]), (16000, []):
            with self.subTest(rate):
                self.store("a.mp3", mp3(tone(440, 1, rate), rate, *options))
                left = trimmed(self.hear('audioPlay("/a.mp3");'), 1000)
                self.assertAlmostEqual(pitch(left, self.rate), 440, delta=2)
                self.assertAlmostEqual(level(left), 7071, delta=700)
                self.assertAlmostEqual(len(left) / self.rate, 1, delta=0.02)
                self.assertEqual(self.log, "")

    def test_the_volume_scales_and_is_kept_in_range(self):
        self.store("a.wav", wav([1000, -32768]))
        for volume, expected in (50, [500, -16384]), (300, [1000, -32768]), (-4, [0, 0]):
            self.assertEqual(self.hear(f'audioVol({volume}); audioPlay("/a.wav");'), expected)

    def test_sounds_follow_one_another_each_at_its_own_pitch(self):
        self.store("a.wav", wav(pattern(4000)))
        self.store("b.wav", wav(tone(600, 0.5, 22050), 22050))
        left = self.hear('audioPlay("/a.wav"); audioPlay("b.wav");')
        self.assert_samples(left[:4000], pattern(4000))
        self.assertAlmostEqual(pitch(left[4000:], 8000), 600, delta=1)
        self.assertAlmostEqual(len(left), 8000 + 560, delta=100)

    def test_an_empty_path_ends_the_sound_and_those_that_wait(self):
        self.store("a.wav", wav(pattern(40000)))
        left = self.hear('audioPlay("/a.wav"); audioPlay("/a.wav"); delay(1060); audioPlay("");')
        self.assert_samples(left, pattern(8000))

    def test_only_so_many_sounds_wait(self):
        self.store("a.wav", wav([7]))
        self.assertEqual(self.hear('for (int i = 0; i < 99; i++) audioPlay("/a.wav");').count(7), 16)
        self.assert_logged("this sound is dropped, for the program has 16 that have not ended")

    def test_broken_files_are_named_and_the_next_one_plays(self):
        self.store("good.wav", wav([7]))
        for content, reason in [
                (b"", "it is neither a WAV nor an MP3 file"),
                (b"just some words\n" * 9000, "it is neither a WAV nor an MP3 file"),
                (b"RIFF\0\0\0\0AVI ", "it is no WAV file"),
                (wav([1])[:30], "its format is cut short"),
                (wav([1])[:36], "it has no samples"),
                (wav([]), "it has no samples"),
                (b"RIFF\0\0\0\0WAVE" + chunk(b"data", b"12"), "it has no format before its samples"),
                (b"RIFF\0\0\0\0WAVEjunk\xff\xff\xff\xff", "it has no samples"),
                (wav([1], channels=0), "it has 0 channels"),
                (wav([1], rate=0), "its rate is 0, not 4000 to 192000"),
                (wav([1], encoding=17, bits=4), "it has encoding 17 with 4 bits; save it as 16-bit PCM")]:
            with self.subTest(reason):
                self.store("bad", content)
                self.assertEqual(self.hear('audioPlay("/bad"); audioPlay("/good.wav");'), [7])
                self.assert_logged("program.tc:3", f"cannot play /bad: {reason}")

    def test_a_damaged_mp3_file_plays_up_to_the_damage(self):
        whole = mp3(tone(440, 2, 16000), 16000)
        half = whole[:len(whole) // 2]
        noise = random.Random(1).randbytes(50000).replace(b"\xff", b"\0")
        for content, is_reported in (half, False), (half + noise, True):
            self.store("a.mp3", content)
            self.assertAlmostEqual(len(self.hear('audioPlay("/a.mp3");')) / 16000, 1, delta=0.15)
            self.assertEqual("cannot play /a.mp3: it is damaged" in self.log, is_reported, self.log)

    def test_padding_in_an_mp3_file_is_passed_over(self):
        second = mp3(tone(440, 1, 16000), 16000, "-t")
        self.store("a.mp3", 2 * (second + bytes(4000)))
        self.assertAlmostEqual(len(self.hear('audioPlay("/a.mp3");')) / 16000, 2.1, delta=0.15)
        self.assertEqual(self.log, "")

    def test_only_files_in_the_data_folder_are_played(self):
        outside = self.write("outside.wav", wav([7]))
        self.store("folder/a.wav", b"").with_name("link.wav").symlink_to(outside)
        for path in "/missing.mp3", "../../outside.wav", outside, "/folder/link.wav", "/folder":
            self.assertEqual(self.hear(f'audioPlay("{path}");'), [])
            self.assert_logged(f"cannot play {path}: ")

    def test_a_recording_that_cannot_be_written_is_reported(self):
        self.assertEqual(self.run_main("print(i2sBegin(-1, 1, 2, 3, 8000));", "--set", "audio.output=no/a.wav"), ["-1"])
        self.assert_logged("cannot use the simulated speaker: cannot write", "change audio.output")


class SpeechTest(SoundTest):
    def pretend(self, script):
        """Puts a script in the place of espeak-ng."""
        self.write("bin/espeak-ng", f"#!/bin/sh\n{script}\n").chmod(0o755)
        self.environment["PATH"] = f"{self.folder}/bin:{self.environment['PATH']}"

    def test_a_longer_text_takes_longer_and_each_run_is_the_same(self):
        short, long = self.hear('audioSay("one");'), self.hear('audioSay("one, two, three, four and five");')
        self.assertGreater(level(short), 500)
        self.assertGreater(len(long), 2 * len(short))
        self.assert_samples(self.hear('audioSay("one");'), short)
        self.assertEqual(self.log, "")

    def test_a_file_and_then_a_text_at_half_the_volume(self):
        self.store("alarm.mp3", mp3(tone(880, 0.5, 22050), 22050))
        speech = self.hear('audioSay("door open");')
        both = self.hear('audioVol(50); audioPlay("/alarm.mp3"); audioSay("door open");')
        self.assertAlmostEqual(pitch(both[:11025], 22050), 880, delta=4)
        self.assert_samples(both[-len(speech):], [int(sample / 2) for sample in speech])

    def test_the_text_is_only_data(self):
        text = "-w stolen.wav $(touch ran); `touch ran`"
        self.assertGreater(len(self.hear(f'audioSay("{text}");')), 22050)
        self.assertEqual({path.name for path in self.folder.iterdir()} & {"stolen.wav", "ran"}, set())
        self.write("said.wav", wav([7]))
        self.pretend('echo "$@" >arguments; cat >text; cat said.wav')
        self.assertEqual(self.hear(f'audioSay("{text}\\x01");', "--set", "audio.voice=de"), [7])
        self.assertEqual((self.folder / "arguments").read_text(), "--stdin --stdout -v de\n")
        self.assertEqual((self.folder / "text").read_text().strip(" "), text)

    def test_a_missing_program_a_wrong_voice_and_a_long_text(self):
        self.assertEqual(self.hear('audioSay("hello");', "--set", "audio.voice=nonsense"), [])
        self.assert_logged("cannot speak: espeak-ng has failed; is audio.voice one of 'espeak-ng --voices'?")
        self.assertEqual(self.hear(f'audioSay(""); audioSay("{"a" * 1001}");'), [])
        self.assert_logged("a text to speak has at most 1000 bytes")
        self.store("a.wav", wav([7]))
        self.environment["PATH"] = str(self.folder)
        self.assertEqual(self.hear('audioSay("hello"); audioPlay("/a.wav");'), [7])
        self.assert_logged("espeak-ng is not installed; run 'apt install espeak-ng'")

    def test_slow_synthesis_holds_nothing_up_and_ends_with_its_sound(self):
        self.pretend("echo $$ >pid; mv pid mote-data/fs; exec sleep 600")
        self.store("keep", "")
        body = 'audioSay("hello"); while (!fileExists("/pid")) delay(10); audioPlay(""); print(1);'
        self.assertEqual(self.run_main(body), ["1"])
        pid = (self.data / "fs/pid").read_text().strip()
        self.assertFalse((self.folder / f"/proc/{pid}").exists())
