"""Runs a fuzz target in a temporary folder, starting from the project's programs or from some packets.

usage: run_fuzzer.py MOTE FUZZER [LIBFUZZER_OPTION...]

An input that fails is left in the folder of FUZZER. Give that file to FUZZER to see the failure again.
"""
import importlib
import re
import subprocess
import sys
import tempfile
from pathlib import Path

CASES = sorted(case for folder in ("compiler", "jit")
               for case in (Path(__file__).resolve().parents[1] / folder).rglob("*.tc"))
WORDS = re.compile(r"#?[A-Za-z_]\w{2,}|[-+*/%&|^<>=!#.]{2,3}")
PACKETS = {
    "fuzz_advertisement": [b"\4\x3e\x14\2\1\0\1abcdef\x08\3\x09Hi\3\xffxy\xc0", b"0x180D", b"6E400001" * 4,
                           b"\4\x3e\x1c\x0d\1\x20\0\1abcdef" + bytes(14) + b"\2\3\x09"
                           b"\4\x3e\x1c\x0d\1\0\0\1abcdef" + bytes(14) + b"\2Hi"],
    "fuzz_wav": [b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\1\0\2\0\x40\x1f\0\0\0\0\0\0\4\0\x10\0data\x08\0\0\0" + bytes(8)],
    "fuzz_display_text": [b"[zx3y-4f0s2Ci2B31p-9]a~b0\xc3\xa4[l2c3f4tS]1[T]", b"[a1dc19:7D2P/a:h9v-9L-2147483648:99]",
                          b"[G2081:1:1:9:9:-1:-2:7.5:2g1:3g1:-9Gd1:1x9y9w8]", b"[b257:0:0:9:9:1:2:3:1:A:bs2:0:0b2s5]",
                          b"[x9y9k5K2147483647r-4:5R2:2u30:20:2147483647U9:9:3oOid]"],
    "fuzz_mdns": [b"\0\0\0\0\0\2\0\1\0\0\0\0\2_b\4_tcp\5local\0\0\x0c\0\1\1c\xc0\x14\0\xff\x80\1"
                  b"\xc0\x0c\0\x0c\0\1\0\0\x11\x94\0\4\1a\xc0\x0c",
                  b"\0\0\x84\0\0\0\0\1\0\0\0\0\1a\2_b\4_tcp\5local\0\0\x21\x80\1\0\0\0\x78\0\x0a"
                  b"\0\0\0\0\0\x50\1c\xc0\x16"],
    "fuzz_request": [b"GET /a%20b?a=1+2&b HTTP/1.0\r\nAuthorization: YWRtaW46cA==\r\n\r\n",
                     b"POST / HTTP/1.1\r\nContent-Type: application/x-www-form-urlencoded\r\n"
                     b"Transfer-Encoding: chunked\r\n\r\n5;x=y\r\na=%41\r\n0\r\nT: u\r\n\r\n",
                     b"POST / HTTP/1.1\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: 45\r\n\r\n"
                     b'--b\r\nC: f; name="a"; filename=c\r\n\r\ntext\r\n--b--',
                     b'head\n2024-01-01T00:00:00,1\n"1.7.24 0:00",2\r\n2.1.24 3:04', b"1.1.24-0:00_2024-06-30"],
    "fuzz_variable": [b"=>a=1.5", b"=>a:\0\0\x80\x3f", b"=>a:\2\0" + bytes(8), b"=>a:\x5e\1" + bytes(1400)]}
SAMPLES = (Path(__file__).resolve().parent.parent / "plugins/sml/samples.tsv").read_text().splitlines()
MORE_LINES = "|1,=m 1+1*#2@2-1,a,%%,b#c,17|1,=d 1 5@1,,,d,0|1,=h<hr>|1,=so1,00010800,63,5,65,11,00100700"
MORE_LINES += "|+2,%0rxpin%,R,16,1,|2,x1bcd4pm(h01)U32s@b1:1,,,e,0|+3,[a],m,0,502,*"
PACKETS["fuzz_meter"] = [f">M 3|{lines}{MORE_LINES}\0".replace("|", "\n").encode() + bytes.fromhex(frames)
                         for _, _, lines, first, second, _ in (row.split("\t") for row in SAMPLES if row[0] != "#")
                         for frames in [first + second, first[16:-16]]]


def prepare_sources(corpus, cases):
    """Returns the options that go with the corpus."""
    words = set()
    for number, case in enumerate(cases):
        (corpus / str(number)).write_bytes(case.read_bytes())
        words.update(WORDS.findall(re.sub(r"//.*", "", case.read_text("latin-1"))))
    dictionary = corpus.parent / "words"
    dictionary.write_text("".join(f'"{word}"\n' for word in sorted(words) if word.isascii()))
    return [f"-dict={dictionary}"]


def prepare_images(corpus, mote):
    for number, case in enumerate(case for case in CASES if case.with_suffix(".out").exists()):
        subprocess.run([mote, "compile", case.name, "-o", corpus / str(number)], cwd=case.parent, capture_output=True)
    if not any(corpus.iterdir()):
        sys.exit(f"{mote} compiled none of the cases")
    return []


def prepare(corpus, mote, name):
    if name in ("fuzz_matter", "fuzz_homekit"):
        sys.path.append(str(Path(__file__).resolve().parent.parent / "plugins" / name.removeprefix("fuzz_")))
        PACKETS[name] = importlib.import_module("seeds").seeds()
    for number, packet in enumerate(PACKETS.get(name, [])):
        (corpus / str(number)).write_bytes(packet)
    if name in PACKETS:
        return []
    if name == "fuzz_image":
        return prepare_images(corpus, mote)
    project = Path(__file__).resolve().parents[2]
    own = [case for folder in ("tests", "examples") for case in (project / folder).rglob(name.replace("fuzz_", "*."))]
    return prepare_sources(corpus, sorted(own) or CASES)


def main(mote, fuzzer, *options):
    mote, fuzzer = Path(mote).resolve(), Path(fuzzer).resolve()
    with tempfile.TemporaryDirectory() as folder:
        corpus = Path(folder) / "corpus"
        corpus.mkdir()
        own = prepare(corpus, mote, fuzzer.name)
        common = ["-max_len=4096", "-timeout=60", "-print_funcs=0", f"-artifact_prefix={fuzzer}-"]
        return subprocess.run([fuzzer, corpus, *common, *own, *options], cwd=folder).returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 2 else __doc__)
