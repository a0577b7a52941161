"""Today's C headers hold all of each release's, and differ only by additions. The compiler is the judge."""
import re
import shutil
import subprocess

from releases import FIRST, RELEASES
from running import PROJECT, ProgramTest

COMPOUND = re.compile(r"(?:typedef )?(struct|union|enum) (\w*) ?\{((?:[^{}]|\{[^{}]*\})*)\} ?\w*;")


def read(include):
    texts = {header.relative_to(include): re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.S)
             for header in sorted(include.rglob("*.h"))}
    return list(texts), "".join(texts.values())


def members_of(body):
    """A member of an inner union counts as `outer.inner`."""
    for inner, outer in re.findall(r"\{(.*?)\} (\w+);", body, re.S):
        yield from (f"{outer}.{member}" for member in members_of(inner))
    for declaration in re.sub(r"union \{.*?\} \w+;", "", body, flags=re.S).split(";")[:-1]:
        yield (re.search(r"\(\*(\w+)\)", declaration) or re.search(r"(\w+)(\[\w+\])?$", declaration))[1]


def claim(condition, complaint):
    return f'_Static_assert({condition}, "{complaint}");'


def claims_of_struct(kind, name, body, members_today):
    old, new = f"{kind} old_{name}", f"{kind} {name}"
    members = list(members_of(body))
    yield f"{old} {{{body}}};"
    for member in members:
        yield claim(f"offsetof({old}, {member}) == offsetof({new}, {member})", f"{name}.{member} has moved")
        types = ", ".join(f"__typeof__(&(({each}*)0)->{member})" for each in (old, new))
        yield claim(f"__builtin_types_compatible_p({types})", f"{name}.{member} has another type")
    if members[0] != "size":
        yield claim(f"sizeof({old}) == sizeof({new})", f"{name} has another size")
    # An old pack's `size` covers the padding at its end, which holds anything.
    for member in members_today:
        if member not in members:
            yield claim(f"offsetof({new}, {member}) >= sizeof({old})", f"{name}.{member} lies within the old struct")


def claims(frozen, today):
    headers, text = read(frozen)
    bodies_today = {name: body for _, name, body in COMPOUND.findall(read(today)[1])}
    yield from (f'#include "{header}"' for header in headers)
    for kind, name, body in COMPOUND.findall(text):
        if kind != "enum":
            yield from claims_of_struct(kind, name, body, members_of(bodies_today.get(name, "")))
            continue
        yield f"enum {{{body.replace('MOTE_', 'OLD_MOTE_')}}};"
        yield from (claim(f"(int)OLD_{each} == (int){each}", f"{each} has another value")
                    for each in re.findall(r"MOTE_\w+", body))
    for name, value in re.findall(r"^#define (MOTE_\w+) (\d+|\".*\")$", text, re.M):
        may_rise = name.endswith("_VERSION") and name != "MOTE_ABI_VERSION"
        relation = ">=" if may_rise else "=="
        holds = f"!__builtin_strcmp({name}, {value})" if '"' in value else f"{name} {relation} {value}"
        yield claim(holds, f"{name} has another value")
    # C lets these be declared again, if the type is the same.
    for declaration in re.findall(r"^(?:typedef|MOTE_EXPORT|static inline) [^;{]*", COMPOUND.sub("", text), re.M):
        name = (re.search(r"(mote_\w+)\)?\(", declaration) or re.search(r"(\w+)$", declaration))[1]
        yield f"__typeof__({name})* has_{name}; {declaration};"


class HeadersTest(ProgramTest):
    def complaints(self, frozen, today):
        return subprocess.run(["gcc", "-std=gnu11", "-fsyntax-only", "-w", f"-I{today}", "-xc", "-"], text=True,
                              input="\n".join(claims(frozen / "include", today)), capture_output=True).stderr

    def test_each_release_fits_todays_headers(self):
        for release in RELEASES:
            self.assertEqual(self.complaints(release, PROJECT / "abi"), "", release.name)

    def test_an_addition_passes_and_each_kind_of_break_does_not(self):
        for header, before, after, complaint in [
            ("host.h", "uint32_t version);\n};", "uint32_t version);\n  void (*more)(void);\n};", None),
            ("value.h", "MOTE_UINT16\n", "MOTE_UINT16,\n  MOTE_INT64\n", None),
            ("services/pins.h", "MOTE_PINS_VERSION 1", "MOTE_PINS_VERSION 2", None),
            ("host.h", "void* runtime_data;", "void* runtime_data;\n  int first[2];", "mote_host.log has moved"),
            ("host.h", "int64_t (*now)", "uint64_t (*now)", "mote_host.now has another type"),
            ("host.h", "bool is_scalar;", "bool is_scalar;\n  bool more;", "mote_global.more lies within"),
            ("host.h", "(*mote_action)(void* user)", "(*mote_action)(void* user, int more)", "mote_action"),
            ("host.h", "MOTE_FIRE_TICK,", "MOTE_FIRE_SOON,\n  MOTE_FIRE_TICK,", "MOTE_FIRE_TICK has another value"),
            ("value.h", "bool is_array;", "bool is_array;\n  int more;", "mote_value has another size"),
            ("services/pins.h", '"pins"', '"lines"', "MOTE_PINS_SERVICE has another value"),
            ("embed.h", "mote_close(", "mote_end(", "mote_close"),
        ]:
            today = shutil.copytree(FIRST / "include", self.folder / "today", dirs_exist_ok=True)
            text = (today / "mote" / header).read_text()
            self.assertIn(before, text)
            (today / "mote" / header).write_text(text.replace(before, after))
            found = self.complaints(FIRST, today)
            self.assertTrue(complaint in found if complaint else found == "", f"{after}: {found}")
