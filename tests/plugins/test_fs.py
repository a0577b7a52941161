"""What the fs pack does with things that no program can set up."""
import fcntl
import os
import resource

from running import ProgramTest


class FsTest(ProgramTest):
    def make_root(self):
        """Returns the programs' root, and a folder beside the data folder that holds the file `secret`."""
        root, outside = self.data / "fs", self.folder / "outside"
        root.mkdir(parents=True)
        outside.mkdir()
        (outside / "secret").write_text("untouched")
        return root, outside

    def assert_untouched(self, outside):
        self.assertEqual({file.name: file.read_text() for file in outside.iterdir()}, {"secret": "untouched"})

    def test_reading_makes_no_folder(self):
        body = 'print(fileOpen("/x", r)); print(fileOpenDir("/")); print(fsInfo(0) > 0); print(fileFormat());'
        self.assertEqual(self.run_main(body), ["-1", "0", "1", "0"])
        self.assertFalse(self.data.exists())

    def test_a_file_left_open_keeps_what_was_written(self):
        self.run_main('fileWrite(fileOpen("/x", w), "kept", 4);')
        self.assertEqual((self.data / "fs/x").read_text(), "kept")

    def test_links_are_not_followed(self):
        root, outside = self.make_root()
        (root / "file").symlink_to(outside / "secret")
        (root / "folder").symlink_to("../../outside")
        (root / "dangling").symlink_to(outside / "new")
        (root / "own").write_text("own")
        for failed, calls in {
            "-1": ['fileOpen("/file", r)', 'fileOpen("/file", w)', 'fileOpen("/dangling", a)', 'fileSize("/file")',
                   'fileOpen("/folder/secret", r)', 'fileOpen("/folder/new", w)', 'fileLog("/file", "x", 1)',
                   'fileOpenDir("/folder")', 'fileDelete("/folder/secret")', 'fileRename("/folder/secret", "/mine")',
                   'fileRename("/own", "/folder/own")', 'fileRename("/own", "/dangling")'],
            "0": ['fileExists("/file")', 'fileExists("/folder/secret")', 'fileMkdir("/folder/new")'],
        }.items():
            printed = self.run_main("\n".join(f"print({call});" for call in calls))
            self.assertEqual(dict(zip(calls, printed)), dict.fromkeys(calls, failed))
            self.assertIn("symbolic links", self.log)
        listing = 'char name[20]; int d = fileOpenDir("/"); while (fileReadDir(d, name)) printStr(name);'
        self.assertEqual(self.run_main(listing), ["own"])
        self.assert_untouched(outside)

    def test_the_root_may_not_be_a_link(self):
        root, outside = self.make_root()
        root.rmdir()
        root.symlink_to(outside)
        self.assertEqual(self.run_main('print(fileOpen("/secret", w)); print(fileFormat());'), ["-1", "-1"])
        self.assert_untouched(outside)

    def test_format_erases_only_the_root(self):
        root, outside = self.make_root()
        (root / "a/b").mkdir(parents=True)
        (root / "a/b/link").symlink_to(outside)
        os.mkfifo(root / "a/pipe")
        (self.data / "keys").write_text("keys")
        self.assertEqual(self.run_main("print(fileFormat());"), ["0"])
        self.assertEqual(list(root.iterdir()), [])
        self.assertEqual((self.data / "keys").read_text(), "keys")
        self.assert_untouched(outside)

    def test_a_fifo_does_not_block(self):
        root, _ = self.make_root()
        os.mkfifo(root / "pipe")
        body = 'print(fileOpen("/pipe", r)); print(fileOpen("/pipe", w)); print(fileOpenDir("/pipe"));'
        self.assertEqual(self.run_main(body), ["-1", "-1", "-1"])
        self.assertIn("not a regular file", self.log)

    def test_trimming_replaces_the_log_and_keeps_its_permissions(self):
        root, _ = self.make_root()
        log = root / "log"
        log.write_text("one\ntwo\n")
        log.chmod(0o600)
        with log.open() as earlier_reader:
            self.assertEqual(self.run_main('print(fileLog("/log", "three", 10));'), ["10"])
            self.assertEqual(earlier_reader.read(), "one\ntwo\nthree\n")
        self.assertEqual(log.read_text(), "two\nthree\n")
        self.assertEqual(log.stat().st_mode & 0o777, 0o600)
        self.assertEqual(list(root.iterdir()), [log])

    def test_a_failed_write_is_reported(self):
        # Python ignores SIGXFSZ. Where the child inherits that, the limit makes the write fail as a full disk would.
        printed = self.run_main('char block[600]; int f = fileOpen("/x", w);'
                                "print(fileWrite(f, block, 600)); print(fileWrite(f, block, 600));",
                                restore_signals=False,
                                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
        self.assertEqual(printed, ["600", "-1"])
        self.assertIn("cannot write to /x: File too large", self.log)

    def test_a_line_that_does_not_fit_leaves_no_part_in_the_log(self):
        printed = self.run_main('print(fileLog("/log", "one", 0)); print(fileLog("/log", "too long", 0));'
                                'print(fileLog("/log", "two", 0));', restore_signals=False,
                                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)))
        self.assertEqual((printed, (self.data / "fs/log").read_text()), (["4", "-1", "8"], "one\ntwo\n"))

    def test_the_drafts_of_a_run_that_was_killed_go_and_those_in_use_stay(self):
        log, _, in_use = (self.write(f"mote-data/fs/logs/{name}", "one\n")
                          for name in ("log", ".mote-draft-1-7", ".mote-draft-2-7"))
        with in_use.open("a") as writer:
            fcntl.flock(writer, fcntl.LOCK_SH)
            self.assertEqual(self.run_main('print(fileLog("/logs/log", "two", 4));'), ["4"])
        self.assertEqual(set(log.parent.iterdir()), {log, in_use})
