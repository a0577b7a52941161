"""The Linux back end on libasound's own plugins, which need no card."""
from array import array

from hearing import SoundTest
from sounds import wav

CONVERTER = """pcm.converter {
    type plug
    slave { rate 48000 pcm { type file file played.raw format raw slave.pcm { type null } } }
}"""


class ConverterTest(SoundTest):
    def test_the_end_of_a_sound_comes_out_though_it_fills_no_period(self):
        self.environment["ALSA_CONFIG_PATH"] = str(self.write("alsa.conf", CONVERTER))
        self.store("a.wav", wav([1000] * 3500, 16000))
        for body in ('audioPlay("/a.wav");', """int a[3500]; for (int i = 0; i < 3500; i++) a[i] = 1000;
                     i2sBegin(-1, 1, 2, 3, 16000); i2sWrite(a, 3500); i2sStop();"""):
            self.run_main(body, "--set=audio.backend=linux", "--set=audio.speaker=converter")
            left = array("h", (self.folder / "played.raw").read_bytes())[::2]
            self.assertAlmostEqual(sum(sample > 500 for sample in left), 3 * 3500, delta=10, msg=body)
            self.assertEqual(self.log, "")
