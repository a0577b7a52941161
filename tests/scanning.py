"""Reads QR codes, from pictures and from a terminal."""
import os
import pty
import re
import subprocess

from PIL import Image, ImageOps


def scanned(file):
    return subprocess.check_output(["zbarimg", "--quiet", "--raw", "--nodbus", file], text=True).strip()


class Terminal:
    """Starts mote with its log on a terminal."""

    def __init__(self, test, *arguments):
        terminal, its_end = pty.openpty()
        test.start(*arguments, stderr=its_end)
        os.close(its_end)
        self.screen, self.file = test.enterContext(open(terminal)), test.folder / "terminal.png"

    def line(self):
        return re.sub(r"\033\[.*?m|\n", "", self.screen.readline())

    def scan(self):
        """Of the square that the next lines draw, with two rows each."""
        rows = [self.line()]
        while 2 * len(rows) < len(rows[0]):
            rows.append(self.line())
        dark = bytes(255 * (block in half) for row in rows for half in ("▀█", "▄█") for block in row)
        picture = ImageOps.invert(Image.frombytes("L", (len(rows[0]), 2 * len(rows)), dark))
        picture.resize((picture.width * 6, picture.height * 6), Image.NEAREST).save(self.file)
        return scanned(self.file)
