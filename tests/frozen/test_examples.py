"""The first release's examples still work."""
import tarfile

from releases import FIRST
from serving import DaemonTest


class ExamplesTest(DaemonTest):
    def unpack_examples(self):
        with tarfile.open(FIRST / "examples.tar.xz") as archive:
            archive.extractall(self.folder)
        return self.folder / "examples"

    def test_the_examples_pass_their_scenarios_as_source_and_as_bytecode(self):
        examples = self.unpack_examples()
        outcome = f"{len(list(examples.rglob('*.test.yaml')))} passed, 0 failed"
        self.assertEqual(self.mote("test", examples)[-1], outcome)
        # Bytecode is known by its content, so the scenarios need no change.
        for source in [file for suffix in ("tc", "tas", "ems", "btl") for file in examples.rglob(f"*.{suffix}")]:
            if source.parent.name != "primes":
                source.with_suffix(".tcb").replace(source)
        self.assertEqual(self.mote("test", examples)[-1], outcome)

    def test_a_pack_in_cpp_builds_with_todays_headers(self):
        primes = self.unpack_examples() / "primes"
        self.assertEqual(self.run_main("print(countPrimes(1000));", "--pack-path", self.build_pack(primes)), ["168"])
