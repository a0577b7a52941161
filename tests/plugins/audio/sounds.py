"""Makes sound files, and measures samples."""
import math
import struct
import subprocess
import wave
from array import array

# As `pattern` below: no sample is 0, and no stretch of it repeats.
PATTERN = """
int pcm[400];
void play_pattern(int count) {
    for (int at = 0; at < count; at += 400) {
        for (int i = 0; i < 400; i++) pcm[i] = ((at + i) * 7919 % 65521 - 32760) | 1;
        if (i2sWrite(pcm, 400) != 400) printStr("short\\n");
    }
}
"""
COMPUTING = "int n; int main() { while (1) n++; return 0; }"


def pattern(count):
    return [(index * 7919 % 65521 - 32760) | 1 for index in range(count)]


def tone(pitch, seconds, rate, peak=10000):
    return [round(peak * math.sin(2 * math.pi * pitch * index / rate)) for index in range(int(seconds * rate))]


def packed(samples):
    return array("h", samples).tobytes()


def chunk(name, content):
    return name + struct.pack("<I", len(content)) + content + bytes(len(content) % 2)


def wav(data, rate=8000, channels=1, bits=16, encoding=1, extension=b"", before=b"", after=b""):
    """From 16-bit samples, or from the bytes of any."""
    size = channels * bits // 8
    layout = struct.pack("<HHIIHH", encoding, channels, rate, rate * size, size, bits) + extension
    data = data if isinstance(data, bytes) else packed(data)
    return chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", layout) + before + chunk(b"data", data) + after)


def mp3(samples, rate, *options, channels=1):
    return subprocess.run(["lame", "--quiet", *options, "-", "-"], input=wav(samples, rate, channels),
                          capture_output=True, check=True).stdout


def read_wav(path):
    """Returns the rate and the two channels."""
    with wave.open(str(path)) as file:
        samples = array("h", file.readframes(file.getnframes())).tolist()
        return file.getframerate(), samples[0::2], samples[1::2]


def trimmed(samples, quiet=0):
    loud = [index for index, sample in enumerate(samples) if abs(sample) > quiet]
    return samples[loud[0]:loud[-1] + 1] if loud else []


def pitch(samples, rate):
    samples = trimmed(samples, 1000)
    rises = [index for index in range(1, len(samples)) if samples[index - 1] < 0 <= samples[index]]
    return (len(rises) - 1) * rate / (rises[-1] - rises[0])


def level(samples):
    return math.sqrt(sum(sample * sample for sample in samples) / len(samples))
