"""Whether sound keeps flowing while another slot computes, and what the pack costs while nothing sounds."""
import math
import time
import wave
from array import array
from collections.abc import Iterator
from pathlib import Path

from measuring import Figure, write
from serving import daemon, slots

RATE = 48000
SECONDS = 3
COMPUTING = "int n; int main() { while (1) n++; return 0; }"
PLAYERS = {
    "a file": 'int main() { audioPlay("/hum.wav"); return 0; }',
    "raw samples": f"""int pcm[256];
        int main() {{
            int file = fileOpen("/hum.wav", 0);
            fileSeek(file, 44, 0);
            i2sBegin(-1, 1, 2, 3, {RATE});
            while (i2sWrite(pcm, fileReadPCM16(file, pcm, 256, 1)) > 0) {{ }}
            return 0;
        }}"""}


def store_hum() -> None:
    """None of its samples is 0, so a 0 in the recording is a gap."""
    Path("mote-data/fs").mkdir(parents=True, exist_ok=True)
    with wave.open("mote-data/fs/hum.wav", "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(array("h", (round(9000 * math.sin(index / 20)) | 1 for index in range(SECONDS * RATE))))


def underruns(mote: Path) -> Iterator[Figure]:
    """The simulated speaker drains in real time, and is fed by the code that feeds a real one."""
    store_hum()
    for name, source in PLAYERS.items():
        manifest = slots(write("computing.tc", COMPUTING), write("player.tc", source))
        with daemon(mote, manifest, "--set=audio.output=heard.wav"):
            time.sleep(SECONDS + 1)
        with wave.open("heard.wav") as file:
            left = array("h", file.readframes(file.getnframes()))[::2]
        gaps = sum(1 for before, after in zip(left, left[1:]) if before and not after)
        if not gaps and len(left) != SECONDS * RATE:
            raise RuntimeError(f"{len(left)} of {SECONDS * RATE} frames were played")
        yield Figure(f"underruns of {name}, busy slot", gaps, 0, f"in {SECONDS} s")


def idle(mote: Path) -> Iterator[Figure]:
    """Both devices are open, and have been used."""
    program = write("idle.tc", """int pcm[256];
        int main() { i2sDuplexBegin(-1, 1, 2, 3, 4, 16000); i2sWrite(pcm, i2sMicRead(pcm, 256)); return 0; }""")
    with daemon(mote, slots(program)) as device:
        time.sleep(1.5)
        yield Figure("CPU of idle audio", device.processor_milliseconds(3), 0, "ms in 3 s")


MEASURES = (underruns, idle)
