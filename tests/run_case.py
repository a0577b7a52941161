"""Runs one program in virtual time, on both engines, optimised and not, and compares it with the files beside it.

NAME.out    the exact standard output
NAME.err    'compile LINE' or 'fault LINE', if it must fail so; otherwise it must exit with 0
NAME.log    lines that must each occur in standard error
NAME.args   further options for `mote run`, in which $VARIABLES are replaced

A program with comments such as `//! error: unknown name` is only compiled. It must get exactly the messages that they
name, each on the comment's line and containing its text. One line may have several of them.
"""
import difflib
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from running import MOTE, SECONDS

STATUS = {"compile": 65, "fault": 70}


def beside(case, suffix):
    path = case.with_suffix(suffix)
    return path.read_bytes().decode("latin-1") if path.exists() else None


def mote(case, command, *options):
    extra = shlex.split(os.path.expandvars(beside(case, ".args") or ""))
    done = subprocess.run([MOTE, command, case.name, *options, *extra], cwd=case.parent, stdin=subprocess.DEVNULL,
                          env={**os.environ, "TZ": "UTC"}, capture_output=True, timeout=SECONDS)
    return done.returncode, done.stdout.decode("latin-1"), done.stderr.decode("latin-1")


def run(case, *options):
    with tempfile.TemporaryDirectory() as data:
        status, output, log = mote(case, "run", "--virtual-time", "--at", "2026-01-15T12:00:00", "--data", data,
                                   *options)
    return status, output, log.replace(data, "DATA")


def run_problems(case, *options, compares=True):
    status, output, log = native = run(case, "--engine", "jit", *options)
    if compares and (interpreted := run(case, "--engine", "interpreter", *options)) != native:
        yield f"the JIT gives {native}\nand the interpreter {interpreted}"
    kind, line = (beside(case, ".err") or "none 0").split()
    if status != STATUS.get(kind, 0):
        yield f"exit status {status}:\n{log}"
    if kind in STATUS and not re.search(rf"{re.escape(case.name)}:{line}(:\d+)?: (error|fault):", log):
        yield f"no message about line {line}:\n{log}"
    wanted = beside(case, ".out")
    if wanted is None and kind not in STATUS:
        yield "the case has neither a .out nor a .err file"
    if wanted not in (None, output):
        yield "\n".join(difflib.unified_diff(wanted.split("\n"), output.split("\n"), "wanted", "got", lineterm=""))
    for part in (beside(case, ".log") or "").splitlines():
        if part not in log:
            yield f"{part!r} is not in the log:\n{log}"


def message_problems(case, wanted):
    status, _, log = mote(case, "check")
    pattern = rf"^{re.escape(case.name)}:(\d+):\d+: (error|warning): (.*)$"
    found = [(int(line), severity, text) for line, severity, text in re.findall(pattern, log, re.MULTILINE)]
    for line, severity, text in wanted:
        match = next((message for message in found if message[:2] == (line, severity) and text in message[2]), None)
        if match is None:
            yield f"line {line}: no {severity} with {text!r}"
        else:
            found.remove(match)
    for line, severity, text in found:
        yield f"line {line}: unexpected {severity}: {text}"
    if status != (STATUS["compile"] if any(severity == "error" for _, severity, _ in wanted) else 0):
        yield f"exit status {status}:\n{log}"


def problems(case):
    lines = enumerate(beside(case, case.suffix).split("\n"), 1)
    wanted = [(number, *map(str.strip, note.split(":", 1))) for number, line in lines for note in line.split("//!")[1:]]
    if wanted:
        return list(message_problems(case, wanted))
    if "--jit-alone" in sys.argv:
        return list(run_problems(case, compares=False))
    return list(run_problems(case)) or [f"with --no-optimize: {text}" for text in run_problems(case, "--no-optimize")]


if __name__ == "__main__":
    sys.exit("\n".join(problems(Path(sys.argv[1]).resolve())) or None)
