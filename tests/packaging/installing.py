"""The ways to install mote. `./dev package` runs these, for they take a while and need the packages."""
import subprocess

from running import MOTE, PROJECT
from serving import DaemonTest

BUILD = MOTE.parent.parent


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class InstallTest(DaemonTest):
    def check_demo(self, *command):
        printed = output_of(*command, "--set=web.listen=127.0.0.1:0", cwd=self.folder, env=self.environment,
                            stdin=subprocess.DEVNULL)
        self.assertRegex(printed, r'(?s)Simulating the past week.*the pages are at .*"Grid":{"Power":\d+,"Total":183')

    def check_program(self, prefix):
        self.binary = prefix / "bin/mote"
        printed = self.mote("run", prefix / "share/mote/examples/demo.tc", "--virtual-time", "--for", "2500ms")
        self.assertEqual((printed[0], len(printed), self.log), ("Run number 1", 4, ""))

    def check_own_pack(self, prefix):
        self.mote("new-pack", "greeter")
        output_of("cmake", "--install", self.build_pack("greeter", prefix / "lib/cmake/mote"), "--prefix", prefix)
        self.assertEqual(self.run_main("print(hello());"), ["42"])

    def test_from_the_packages(self):
        packages = {file.name.split("_")[0]: file for file in (BUILD / "packages").glob("*.deb")}
        needs = {name: output_of("dpkg-deb", "--field", file, "Depends") for name, file in packages.items()}
        self.assertIn("libyaml-cpp", needs["mote"])
        self.assertNotIn("libssl", needs["mote"])
        self.assertRegex(needs["mote-pack-crypto"], r"mote \(= .*libssl3")

        prefix = self.folder / "root/usr"
        output_of("dpkg-deb", "--extract", packages["mote"], prefix.parent)
        self.check_program(prefix)
        self.assertTrue((prefix / "share/doc/mote/examples/meter-panel/panel.png").exists())
        self.assertTrue((prefix / "share/bash-completion/completions/mote").exists())
        self.assertTrue((prefix / "share/man/man1/mote.1").exists())
        self.assertIn("loop_period", (prefix / "share/mote/manifest.schema.json").read_text())
        hashing = 'char out[32]; print(sha256("a", 1, out));'
        self.run_main(hashing, status=65)
        output_of("dpkg-deb", "--extract", packages["mote-pack-crypto"], prefix.parent)
        self.assertEqual(self.run_main(hashing), ["1"])
        for name in "sml", "web":
            output_of("dpkg-deb", "--extract", packages[f"mote-pack-{name}"], prefix.parent)
        self.check_demo("env", f"MOTE={self.binary}", prefix / "share/mote/examples/dashboard/demo", "mote-demo")
        output_of("dpkg-deb", "--extract", packages["mote-pack-net"], prefix.parent)
        self.assertIn('"Meters":[]', self.mote("do", "Meters", "--manifest=smart-meter")[0])
        self.assertIn("built in", self.mote("do", "TinyCIde", "--set", "web.listen=none")[0])
        self.assertNotIn("node", needs["mote-pack-web"])
        self.assertRegex(needs["mote-pack-lvgl"], "fonts-open-sans.*mote-pack-display")
        for name in "display", "lvgl", "camera", "ble", "audio", "matter", "homekit":
            output_of("dpkg-deb", "--extract", packages[f"mote-pack-{name}"], prefix.parent)
        self.assertEqual(self.run_main("print(lvglInit()); print(camControl(0, 1)); print(bleScan(1)); audioVol(1);"
                                       "print(matterAdd(MATTER_PLUG)); hkStop();"), ["1"] * 4)

        output_of("dpkg-deb", "--extract", packages["mote-dev"], prefix.parent)
        self.check_own_pack(prefix)
        include = output_of("pkg-config", "--variable=includedir", prefix / "lib/pkgconfig/mote.pc").strip()
        self.assertTrue((self.folder / include / "mote/pack.h").exists())

    def test_from_a_clone_with_only_the_demos_packs(self):
        clone, prefix = self.folder / "clone", self.folder / "prefix"
        # The repository is made from the working tree, so that changes which are not committed yet are tested too.
        origin = self.folder / "origin.git"
        output_of("git", "init", "--bare", origin)
        for command in [["add", "--all"], ["commit", "--no-gpg-sign", "--message=mote"]]:
            output_of("git", f"--git-dir={origin}", "--work-tree=.", "-c", "user.name=test", "-c",
                      "user.email=test@localhost", *command, cwd=PROJECT)
        output_of("git", "clone", origin.as_uri(), clone)
        output_of("cmake", "-B", self.folder / "slim", "-DMOTE_MANIFEST=slim",
                  "-DCMAKE_DISABLE_FIND_PACKAGE_OpenSSL=ON", cwd=clone)
        self.check_demo(clone / "dev", "demo")
        output_of("cmake", "--install", clone / "build", "--prefix", prefix)
        clone.rename(self.folder / "gone")
        self.assertEqual(sorted(pack.name for pack in (prefix / "lib/mote/packs").iterdir()),
                         ["device", "fs", "gpio", "sml", "std", "web"])
        self.check_program(prefix)
        self.check_own_pack(prefix)
