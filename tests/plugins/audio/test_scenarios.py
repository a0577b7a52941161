"""The words for scenarios, and with them what happens between slots."""
from playing import ScenarioTest
from sounds import tone, wav

METER = """int level;
void TaskLoop() { level = i2sMicLevel(); if (level < 0) { delay(100); i2sMicBegin(-1, 1, 2, 3, 16000); } }
int main() { return 0; }"""
PLAYER = 'int main() { delay(1000); audioPlay("/a.wav"); audioSay("door open"); return 0; }'
STREAM = """int a[800]; void TaskLoop() { i2sWrite(a, 800); }
int main() { for (int i = 0; i < 800; i++) a[i] = 500; i2sDuplexBegin(-1, 1, 2, 3, 4, 8000); return 0; }"""
FILES = "files: {/a.wav: {file: a.wav}}"


class WordTest(ScenarioTest):
    def setUp(self):
        super().setUp()
        self.write("a.wav", wav(tone(500, 2, 8000)))

    def test_the_microphone_hears_tones_files_and_silence_also_after_a_restart(self):
        self.passes(METER, """
            steps:
              - {at: 1s, expect: {variable: {level: 0}}}
              - {microphone: {level: 5000}, expect: {variable: {level: 4990..5010}}, within: 40ms}
              - {restart: true, expect: {variable: {level: 4990..5010}}, within: 200ms}
              - {at: 2s, microphone: {file: a.wav}, expect: {variable: {level: 6900..7100}}, within: 40ms}
              - {at: 4100ms, expect: {variable: {level: 0}}}
              - {microphone: unplugged, expect: {log: "simulated microphone: it is unplugged"}, within: 40ms}
              - {after: 1s, microphone: {level: 90, pitch: 2000}, expect: {log: works again}, within: 200ms}
              - {after: 1s, expect: {variable: {level: 90}}}
              - {microphone: silence, expect: {variable: {level: 0}}, within: 40ms}
            """)

    def test_the_speaker_is_heard_in_the_simulation_whatever_the_back_end(self):
        self.passes(PLAYER, f"""
            packs: {{audio: {{backend: linux, speaker: nowhere}}}}
            {FILES}
            steps:
              - {{never: {{speaker: playing}}, for: 999ms}}
              - {{at: 900ms, expect: {{played: /a.wav, speaker: playing}}, within: 200ms}}
              - {{at: 2s, expect: {{speaker: {{level: 7060..7080, pitch: 500}}}}, never: {{said: door}}, for: 1s}}
              - {{expect: {{said: [door, open]}}, within: 1100ms}}
              - {{never: {{speaker: silent}}, for: 500ms}}
              - {{at: 6s, expect: {{speaker: silent}}}}
            """)

    def test_a_failure_says_what_there_was(self):
        for step, actual in [("at: 2s, expect: {speaker: silent}", "the speaker plays with level 7071 and pitch 500"),
                             ("at: 2s, expect: {speaker: {pitch: 600..}}", "and pitch 500"),
                             ("expect: {speaker: {level: 1..}}", "the speaker is silent"),
                             ("expect: {said: closed}, within: 9s", '"door open\\n"')]:
            self.assertIn(actual, self.play(f"{FILES}\nsteps: [{{{step}}}]", PLAYER, status=1))

    def test_mistakes(self):
        for step, message in [("microphone: loud", "'microphone' is silence, unplugged"),
                              ("microphone: {level: 99999}", "'level' is a number from 0 to 23170"),
                              ("microphone: {file: a.wav, level: 1}", "'microphone' is silence, unplugged"),
                              ("microphone: {file: p.tc}", "it is neither a WAV nor an MP3 file"),
                              ("microphone: {file: no.wav}", "No such file"),
                              ("expect: {speaker: [playing]}", "'speaker' is playing, silent or"),
                              ("expect: {speaker: {bass: 1}}", "'speaker' is playing, silent or"),
                              ('expect: {said: ""}', "there is no text to expect")]:
            with self.subTest(step):
                report = self.play(f"steps: [{{{step}}}, {{expect: {{speaker: silent}}}}]", PLAYER, status=78)
                self.assertIn(message, report + self.log)

    def test_stopping_a_slot_ends_its_sound_at_once(self):
        for source in PLAYER, STREAM:
            self.passes(source, f"""
                {FILES}
                steps:
                  - {{at: 2s, expect: {{speaker: playing}}}}
                  - {{command: TinyCStop 0, expect: {{speaker: silent}}}}
                  - {{never: {{speaker: playing}}, for: 5s}}
                """)

    def test_the_sound_of_another_slot_survives(self):
        self.write("q.tc", 'int main() { delay(1500); audioSay("still here"); return 0; }')
        self.passes(PLAYER, f"""
            program: [p.tc, q.tc]
            {FILES}
            never: {{said: door}}
            steps:
              - {{at: 2s, command: TinyCStop 0, expect: {{said: still here}}, within: 40ms}}
              - {{after: 5s}}
            """)

    def test_one_slot_has_the_devices_until_it_stops(self):
        self.write("q.tc", """int output = 1; int input = 1; int both = 1; int a[1]; int written; int level;
            void EverySecond() {
                written = i2sWrite(a, 1);
                level = i2sMicLevel();
                i2sStop(); i2sMicStop();
                output = i2sBegin(-1, 1, 2, 3, 16000);
                input = i2sMicBegin(-1, 1, 2, 3, 16000);
                both = i2sDuplexBegin(-1, 1, 2, 3, 4, 16000);
            }
            int main() { return 0; }""")
        self.passes(STREAM, """
            program: [p.tc, q.tc]
            steps:
              - {expect: {log: [output is in use until p, microphone is in use until p]}, within: 2s}
              - {at: 2500ms, expect: {speaker: {level: 500}, variable: {"q:output": -1, "q:input": -1, "q:both": -1}}}
              - {expect: {variable: {"q:written": -1, "q:level": -1}}}
              - {command: TinyCStop 0}
              - {at: 4500ms, expect: {variable: {"q:output": 0, "q:input": 0, "q:both": 0, "q:written": 1}}}
            """)

    def test_duplex_keeps_neither_device_if_one_fails(self):
        self.passes("""int a[1]; int both; int written;
            int main() { both = i2sDuplexBegin(-1, 1, 2, 3, 4, 8000); written = i2sWrite(a, 1); return 0; }""", """
            given: {microphone: {level: 1}}
            steps: [{at: 1s, expect: {variable: {both: 0, written: 1}}},
                    {microphone: unplugged}, {restart: true}, {after: 1s, expect: {variable: {both: -1, written: -1}}}]
            """)
