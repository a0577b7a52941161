"""The manual does what it says.

A block that starts with a comment such as `// clock.tc` is saved under that name. Each page's `sh` blocks then run in
their order, beside a copy of examples/ and on a network of their own, and must print the lines of its `text` blocks.
A command with `# until Ctrl+C` is ended once it has logged something. Two kinds cannot run here, and are only checked
for their words: a block that builds or installs mote, which packaging/installing.py does, and a line for real hardware.
"""
import os
import re
import shlex
import shutil
import subprocess
import textwrap
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from in_netns import IN_NETNS
from running import MOTE, PROJECT, SECONDS, ProgramTest

PAGES = {path.relative_to(PROJECT): path.read_text()
         for path in sorted([*PROJECT.glob("*.md"), *PROJECT.glob("docs/*.md")])}
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```", re.S | re.M)
INSTALLS = re.compile(r"^(\./dev|sudo) ", re.M)
NEEDS_HARDWARE = re.compile(r"backend=linux|--manifest raspberry-pi|=/dev/")
TIME = re.compile(r"(\d{4}-\d\d-\d\dT)?\d\d:\d\d:\d\d(\.\d+)?")
IDLE = "int main() { return 0; }"

SHELL = r"""
set -o pipefail
daemons=()
failed() { echo "this has failed: $1"; cat "$HOME"/*.log; exit 1; }
start() {
    local log
    log=$(mktemp "$HOME/XXXXXX.log")
    eval "exec $1" 2>"$log" &
    daemons+=($!)
    until grep -q "${2:-.}" "$log"; do kill -0 $! && sleep 0.02 || failed "$1"; done
}
stop() {
    kill "${daemons[-1]}" && wait "${daemons[-1]}" || failed "$1"
    unset 'daemons[-1]'
}
"""
BROKER = r"""
printf 'user root\nlistener 1883 127.0.0.1\nallow_anonymous true\n' >"$HOME/broker.conf"
start '/usr/sbin/mosquitto -c "$HOME/broker.conf"' running
"""


def blocks(page, *languages):
    return [textwrap.dedent(text) for _, language, text in FENCE.findall(PAGES[page])
            if not languages or language in languages]


def every_block(*languages):
    return [(page, block) for page in PAGES for block in blocks(page, *languages)]


def file_name(block):
    return (named := re.match(r"(//|#) ([\w.-]+\.\w+)\n", block)) and named[2]


def save_files(page, folder):
    for block in filter(file_name, blocks(page)):
        (folder / file_name(block)).write_text(block)


def prose(text):
    return FENCE.sub("", text)


def mentions(page):
    """The commands of a page, from its blocks and from its sentences."""
    lines = [line.removeprefix("$ ") for block in blocks(page, "sh", "") for line in block.splitlines()]
    return [line.split(" # ")[0] for line in lines] + re.findall(r"`([^`]+)`", prose(PAGES[page]))


def anchors(path):
    headings = re.findall(r"^#+ (.*)", prose(path.read_text()), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@cache
def help_of(*command):
    return subprocess.run([*command, "--help"], capture_output=True, text=True).stdout


def script_of(page):
    steps = []
    for line in (line for block in blocks(page, "sh") if not INSTALLS.search(block) for line in block.splitlines()):
        command, _, comment = (part.strip() for part in line.partition(" # "))
        quoted = shlex.quote(command.removesuffix("&"))
        if not command or NEEDS_HARDWARE.search(command):
            continue
        if command.endswith("&"):
            steps.append(f"start {quoted}")
        elif comment.startswith("until Ctrl+C"):
            steps.append(f"start {quoted}; stop {quoted}")
        else:
            steps.append(f"eval {quoted} || failed {quoted}")
    broker = [BROKER] if any("mosquitto_" in step for step in steps) else []
    return steps and [SHELL, *broker, *steps, 'while ((${#daemons[@]})); do stop "ending a daemon"; done']


class ManualTest(ProgramTest):
    def each(self, cases, check):
        self.assertTrue(cases)
        for page, case in cases:
            with self.subTest(page=str(page), case=case):
                check(page, case)

    def test_every_block_is_of_a_kind_that_is_known_here(self):
        languages = {language for text in PAGES.values() for _, language, _ in FENCE.findall(text)}
        self.assertLessEqual(languages, {"", "c", "cpp", "ems", "sh", "text", "yaml"})

    def test_links_lead_somewhere(self):
        def check(page, link):
            file, _, anchor = link.partition("#")
            target = (PROJECT / page).parent / (file or page.name)
            self.assertTrue(target.exists())
            if anchor:
                self.assertIn(anchor, anchors(target))

        links = {page: re.findall(r"\]\((?!https?:)([^)]+)\)", re.sub("`[^`\n]+`", "", prose(text)))
                 for page, text in PAGES.items()}
        self.each([(page, link) for page in PAGES for link in links[page]], check)
        listed = {link for page in PAGES if page.name == "README.md" for link in links[page]}
        self.assertLessEqual({str(page) for page in PAGES} - {"README.md"}, listed)

    def test_programs_compile_without_a_message(self):
        def check(suffix):
            def compiles(_, program):
                self.mote("check", self.write(f"program.{suffix}", program))
                self.assertEqual(self.log, "")
            return compiles

        self.each([case for case in every_block("c") if "main(" in case[1]], check("tc"))
        self.each([case for case in every_block("") if case[1].startswith(">")], check("tas"))
        self.each(every_block("ems"), check("ems"))

    def test_manifests_and_scenarios_are_accepted(self):
        def check(page, text):
            self.environment.update(dict.fromkeys(re.findall(r"\$\{(\w+)\}", text), "10ms"))
            if not re.search("^steps:", text, re.M):
                self.mote("packs", "--manifest", self.write("manifest.yaml", text))
                return
            save_files(page, self.folder)
            scenario = self.write(file_name(text) or "idle.test.yaml", text)
            done = subprocess.run([MOTE, "test", scenario], capture_output=True, text=True)
            # Without its program a scenario may fail, which is 1. A mistake in it is 78.
            self.assertIn(done.returncode, [0, 1], done.stdout + done.stderr)

        (self.folder / "examples").symlink_to(PROJECT / "examples")
        self.write("idle.tc", IDLE)
        self.each(every_block("yaml"), check)

    def test_commands_and_options_exist(self):
        def check(_, mention):
            command, rest = re.search(r"(?:^|[ /])mote ([a-z-]+)([^|&>]*)", mention).groups()
            self.assertIn(f"\n  {command} ", help_of(MOTE))
            for option in re.findall(r" (--?[a-zA-Z][a-z-]*)", rest):
                self.assertRegex(help_of(MOTE, command), rf"\n  {option} ")

        def named(pattern):
            return [(page, text) for page in PAGES for text in mentions(page) if re.search(pattern, text)]

        self.each(named(r"(^|[|&] |bin/)mote [a-z]"), check)
        commands = re.findall(r"^  ([a-z-]+) ", help_of(MOTE).split("Options:")[0], re.M)
        options = "".join(help_of(MOTE, command) for command in commands) + help_of(PROJECT / "bench/compare")
        self.each(named("^--[a-z-]+( |$)"), lambda _, text: self.assertIn(text.split()[0], options.split()))
        usage = help_of(PROJECT / "dev")
        self.each(named(r"^\./dev \w"), lambda _, text: self.assertIn(f"\n  {text.split()[1]} ", usage))

    def test_settings_exist(self):
        # Capitals, as in SECTION.KEY=VALUE, stand for any.
        settings = [(page, setting) for page in PAGES for text in mentions(page)
                    for setting in re.findall(r"--set ([a-z]\S*=\S+)", text)]
        self.each(settings, lambda _, setting: self.mote("packs", "--set", setting))

    def follow(self, page):
        home = self.folder / page.stem
        shutil.copytree(PROJECT / "examples", home / "work/examples", ignore=shutil.ignore_patterns("mote-data"))
        save_files(page, home / "work")
        environment = {**self.environment, "HOME": str(home), "PATH": f"{MOTE.parent}:{os.environ['PATH']}"}
        return subprocess.run([IN_NETNS, "timeout", str(3 * SECONDS), "bash", "-c", "\n".join(script_of(page))],
                              cwd=home / "work", env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, text=True)

    def test_each_page_can_be_followed(self):
        if subprocess.run([IN_NETNS, "true"]).returncode != 0:
            (self.fail if os.environ.get("CI") else self.skipTest)("network namespaces need root or user namespaces")
        guides = list(filter(script_of, PAGES))
        self.assertLessEqual({"README", "first-steps", "building", "packs", "meters"}, {page.stem for page in guides})
        # They mostly wait.
        with ThreadPoolExecutor(len(guides)) as pool:
            results = list(pool.map(self.follow, guides))
        for page, done in zip(guides, results):
            with self.subTest(page=str(page)):
                self.assertEqual(done.returncode, 0, done.stdout)
                for line in "".join(blocks(page, "text")).splitlines():
                    self.assertIn(TIME.sub("", line), TIME.sub("", done.stdout).splitlines())
