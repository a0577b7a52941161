"""The interpreter's handlers jump to each other. A compiler that made calls of the jumps would slow it many times."""
import re
import subprocess
import unittest

from running import MOTE

INDIRECT_CALL = re.compile(r"\t(callq?\s+\*|blr\s|blx\s+r)")


class DispatchTest(unittest.TestCase):
    def test_only_the_call_of_a_builtin_is_a_call(self):
        listing = subprocess.run(["objdump", "-dC", "--no-show-raw-insn", MOTE], capture_output=True, text=True,
                                 check=True).stdout
        bodies = [body for body in listing.split("\n\n") if re.search(r"\(mote::engine::Step const\*, std::byte\*",
                                                                      body.partition("\n")[0])]
        self.assertGreater(len(bodies), 500)
        calling = [body.partition("\n")[0] for body in bodies if INDIRECT_CALL.search(body)]
        self.assertEqual([name for name in calling if "call_builtin" not in name], [])
        self.assertNotEqual(calling, [])
