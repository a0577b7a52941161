"""Makes small packs with the C compiler."""
import subprocess

from running import PROJECT

SOURCE = """
#include <string.h>
#include "mote/pack.h"
static void say(const mote_host* host, const char* text) { host->print(host, text, strlen(text)); }
static bool load(const mote_host* host, void** state) {
  if (STARTS) say(*state = (void*)host, "+" NAME "\\n");
  return STARTS;
}
static void unload(void* state) { say(state, "-" NAME "\\n"); }
static mote_scalar use(mote_call* call) { return (mote_scalar){.i = RESULT}; }
static const mote_builtin builtin = {sizeof builtin, MOTE_FUNCTION, BUILTIN, SIGNATURE, .function = use};
static const mote_pack pack = {SIZE, ABI, NAME, "1", .builtins = &builtin, .builtin_count = 1, .load = load,
                               .unload = unload};
const mote_pack* mote_describe_pack(void) { return &pack; }
"""


def make_pack(folder, name, requires="", declared_abi=1, source=SOURCE, options=(), **changes):
    """Makes FOLDER/packs/NAME, which prints +NAME and -NAME as it comes and goes and has the builtin NAMEUse.

    `changes` replace the macros of its source. Returns the path of its library.
    """
    library = folder / "packs" / name / "lib.so"
    library.parent.mkdir(parents=True, exist_ok=True)
    library.with_name("pack.yaml").write_text(f"name: {name}\nabi: {declared_abi}\nlibrary: lib.so\n"
                                              f"requires: [{requires}]")
    macros = {"name": f'"{name}"', "builtin": f'"{name}Use"', "signature": '"int()"', "abi": 1, "size": "sizeof pack",
              "result": 1, "starts": 1, **changes}
    subprocess.run(["gcc", "-shared", "-fPIC", "-xc", "-", "-o", library, f"-I{PROJECT}/abi", *options,
                    *(f"-D{key.upper()}={value}" for key, value in macros.items())], input=source.encode(), check=True)
    return library
