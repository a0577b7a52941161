"""What mote has been given to store, what it has acknowledged, and the check that none of that is lost."""
import hashlib
import json
import random
import re
import zlib

from programs import PULSE_PIN, SPARE_SLOT, SPARES
from running import wait_until
from surroundings import fetch

LINE = re.compile(r"\d{9} \.{80}\n")


def upload_of(serial):
    source = random.Random(serial)
    return b"%09d" % serial + source.randbytes(source.randrange(200_000))


class Ledger:
    def __init__(self, rig):
        self.rig, self.serial = rig, 0
        # For each thing the last value that was acknowledged, and then those that were given since.
        self.values = {"Mem1": [""], "Counter1": [0], "upload": [None], "spare": [None], "label": [None]}
        self.output = rig.enterContext(open(rig.folder / "output", "a+"))
        self.unread = ""
        self.generation = self.saved_generation = self.saves = 0
        self.journalled = set()

    def store(self, name, value, attempt):
        """`attempt` tells whether mote has acknowledged it."""
        self.values[name].append(value)
        if attempt():
            self.acknowledge(name)
        else:
            self.rig.assertTrue(self.rig.is_full, f"{name} was refused")

    def acknowledge(self, *names):
        for name in names:
            del self.values[name][:-1]

    def load_spare(self, program):
        """A program is loaded even if the list of slots cannot be written. TinyCAuto is refused then."""
        self.rig.do(f"TinyCLoad {SPARE_SLOT} {program}")
        return self.rig.ask(f"TinyCAuto {SPARE_SLOT} 0") == {"TinyCAuto": 0}

    def write(self):
        """Gives each thing a new value."""
        self.serial += 1
        rig, text, spare = self.rig, str(self.serial), SPARES[self.serial % len(SPARES)]
        self.values["Mem1"].append(text)
        rig.ask(f"Mem1 {text}")
        self.values["Counter1"].append(rig.ask("Counter1")["Counter1"] + 1)
        for level in "low", "high":
            rig.ask(f"SimPin{PULSE_PIN} {level}")
        self.store("upload", self.serial,
                   lambda: fetch("/tc_api?cmd=writefile&path=/upload.bin", upload_of(self.serial))[0] == 200)
        self.store("spare", spare, lambda: self.load_spare(spare))
        self.store("label", text, lambda: rig.set_label(text))

    def follow_settings(self):
        """They are saved a little later, so only their file acknowledges them. Tells whether it has the latest."""
        stored = json.loads((self.rig.data / "device.json").read_text())["values"]
        for name, value in ("Mem1", stored.get("Mem1", "")), ("Counter1", int(stored.get("Counter1", 0))):
            self.rig.assertIn(value, self.values[name], f"{name} in device.json")
            del self.values[name][:self.values[name].index(value)]
        return stored.get("Mem1") == str(self.serial)

    def follow_books(self):
        """Reads what books.tc has printed. A start in good order loses nothing, even while the disk is full."""
        *lines, self.unread = (self.unread + self.output.read()).split("\n")
        for event, generation, is_good in map(str.split, lines):
            if event == "restored":
                self.rig.assertEqual(is_good, "1", f"the checksum of generation {generation}")
                self.rig.assertGreaterEqual(int(generation), self.generation, "the persistent variables")
            elif is_good == "1":
                self.journalled.add(int(generation))
            self.generation = int(generation)
            if event == "saved" and not self.rig.is_full:
                self.saved_generation, self.saves = self.generation, self.saves + 1

    def await_save(self):
        """One that begins after this call."""
        generation = self.rig.value(0, "generation")
        wait_until(lambda: self.follow_books() or self.generation > generation, "a save")

    def check_files(self):
        """For when mote has ended, in whatever way."""
        rig, data = self.rig, self.rig.data
        self.follow_books()
        self.generation, self.unread = self.saved_generation, ""
        self.follow_settings()
        rig.assertEqual(list(data.rglob("*.damaged*")), [])
        variables, pairings = ((data / name).read_bytes() for name in ("persist/books.vars", "matter.state"))
        rig.assertEqual(zlib.crc32(variables[:-4]).to_bytes(4, "little"), variables[-4:], "books.vars")
        rig.assertEqual(hashlib.sha256(pairings[:-32]).digest(), pairings[-32:], "matter.state")
        recent, journal = ((data / "fs" / name).read_text() for name in ("recent.log", "journal.log"))
        rig.assertEqual(LINE.sub("", recent + journal), "", "broken lines in the logs")
        rig.assertEqual(self.journalled - set(map(int, re.findall(r"\d+", journal))), set(), "missing in the journal")

    def check_values(self, has_restarted=False):
        rig = self.rig
        self.follow_books()
        status, upload = fetch("/ufs/upload.bin")
        found = {**rig.ask("Mem1"), **rig.ask("Counter1"), "upload": int(upload[:9]) if status == 200 else None,
                 "spare": rig.programs()[SPARE_SLOT][0], "label": rig.label()}
        for name, value in found.items():
            rig.assertIn(value, self.values[name], name)
            if has_restarted:
                self.values[name] = [value]
        rig.assertTrue(upload == upload_of(found["upload"]), "upload.bin is damaged")
        rig.assertEqual(len(rig.ask("Matter")["Matter"]["Fabrics"]), rig.fabrics)
