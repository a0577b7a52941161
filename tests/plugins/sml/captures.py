#!/usr/bin/env python3
"""Plays each SML capture of a folder through mote, and compares its last readings with the folder's expected.tsv.

usage: captures.py MOTE FOLDER

That file has the columns capture, obis, value, and perhaps true_value and needs_option. A value is a number, `hex:...`,
`absent`, or `none` for a capture without a good frame. A capture that it does not list is only scanned.
"""
import csv
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

USUAL_CODES = ["1-0:1.8.0*255", "1-0:2.8.0*255", "1-0:16.7.0*255"]
PROGRAM = """char text[9000];
int main() {
    tasm_rule = 1;
    delay(MILLISECONDS);
    for (int i = 1; i <= smlGet(0); i++) { smlGetStr(-i, text); print(text); print(""); }
    tasmCmd("Status 10", text); print(text);
    return 0;
}
"""


def play(mote, capture, lines):
    """Returns each value as smlGetStr gives it, and the meter's object in Status 10."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "fs").mkdir()
        Path(folder, "fs/sml_meter.def").write_text("\n".join([">M 1", "+1,3,s,0,9600,M", *lines, "#"]))
        Path(folder, "p.tc").write_text(PROGRAM)
        *texts, status = subprocess.check_output(
            [mote, "run", Path(folder, "p.tc"), "--data", folder, "--virtual-time", f"--set=gpio.serial.3={capture}",
             f"-DMILLISECONDS={2 * capture.stat().st_size + 1000}"], stdin=subprocess.DEVNULL, text=True).splitlines()
    return texts, json.loads(status)["StatusSNS"].get("M", {})


def as_shown(digits):
    data = bytes.fromhex(digits)
    return f"{int.from_bytes(data[1:4], 'big')}-{int.from_bytes(data[5:], 'big')}" if len(data) == 8 else digits


def differences(mote, capture, expected, options=()):
    """`expected` is a list of codes and their values."""
    lines = [f"1,7707{bytes(map(int, re.split('[-:.*]', code))).hex()}@{'#' if 'hex' in value else 1},,,{code},4"
             for code, value in expected]
    texts, members = play(mote, capture, [*options, *lines])
    for (code, value), text in zip(expected, texts, strict=True):
        if value == "absent":
            is_right = code not in members and float(text) == 0
        elif value.startswith("hex:"):
            is_right = members.get(code) == as_shown(value[4:])
        else:
            is_right = float(text) == float(value) == members.get(code)
        if not is_right:
            yield f"{code} is {text} and {members.get(code)}, not {value}"


def check(mote, capture, rows):
    if not rows:
        with tempfile.TemporaryDirectory() as folder:
            scan = subprocess.run([mote, "do", "MeterScan", "--data", folder, "--virtual-time",
                                   f"--set=gpio.serial.3={capture}"], input="", capture_output=True, text=True)
        return [scan.stdout.strip()] if scan.returncode else []
    if rows[0]["value"] == "none":
        return list(differences(mote, capture, [(code, "absent") for code in USUAL_CODES]))
    found = list(differences(mote, capture, [(row["obis"], row["value"]) for row in rows]))
    for row in rows:
        if row.get("needs_option"):
            found += differences(mote, capture, [(row["obis"], row["true_value"])], [row["needs_option"]])
    return found


def main(mote, folder):
    table = folder / "expected.tsv"
    rows = list(csv.DictReader(table.read_text().splitlines(), delimiter="\t")) if table.exists() else []
    results = {capture.name: check(mote, capture, [row for row in rows if row["capture"] == capture.name])
               for capture in sorted(folder.glob("*.bin"))}
    for name, problems in results.items():
        print("FAILED" if problems else "ok    ", name, *problems, sep="\n    " if problems else " ")
    failed = sum(map(bool, results.values()))
    print(f"{len(results) - failed} passed, {failed} failed")
    return int(failed > 0 or not results)


if __name__ == "__main__":
    sys.exit(main(*[Path(path).resolve() for path in sys.argv[1:]]) if len(sys.argv) == 3 else __doc__)
