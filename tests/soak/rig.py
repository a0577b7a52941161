"""A runtime with a meter, MQTT, pages, a display and Matter, and all that it talks to."""
import contextlib
import os
import random
import sys

from running import PROJECT, SECONDS, wait_until
from servers import Broker
from serving import DaemonTest

sys.path.append(str(PROJECT / "tests/plugins/matter"))
from authority import Authority  # noqa: E402
from controller import Refused, Session, commission  # noqa: E402
from ledger import Ledger  # noqa: E402
from netns_controllers import Controller, require_node  # noqa: E402
from programs import MATTER_PORT, PAIRING_CODE, RUNNING, files, manifest  # noqa: E402
from surroundings import Disk, Meter, Visitors, fetch  # noqa: E402

SEED = int(os.environ.get("MOTE_SEED", 1))
TOGGLE, NODE_LABEL = (1, 6, 2), (0, 0x28, 5)


class Rig(DaemonTest):
    """The tests' own Matter controller has a fabric on it, and makes the load, for it connects in an instant."""

    def setUp(self):
        super().setUp()
        self.random, self.is_full, self.session = random.Random(SEED), False, None
        self.addCleanup(self.hang_up)
        self.disk = Disk(self, self.data)
        self.meter = Meter(self, self.folder / "tty")
        self.broker = Broker(self, "allow_anonymous true\nset_tcp_nodelay true").start()
        self.ledger = Ledger(self)
        self.write("mote-data/fs/tinyc.cfg", "".join(f"{name},1\n" for name in RUNNING.values()))
        self.install()
        self.boot()
        self.authority, self.fabrics = Authority(1), 1
        self.session = commission(self.dial, self.authority)
        self.ledger.write()
        self.ledger.await_save()
        self.shut_down()
        self.visitors = Visitors(random.Random(SEED))

    def install(self, period=1, fetch_period=1, save_period="100ms"):
        for name, content in files(period, fetch_period).items():
            self.write(f"mote-data/fs{name}", content)
        self.write("m.yaml", manifest(self.meter.port, self.broker.port, save_period))

    def boot(self, *options):
        self.start_daemon("m.yaml", *options)
        self.await_programs()

    def await_programs(self):
        wait_until(lambda: "starting" not in self.states().values(), "the programs")
        programs = self.programs()
        for number, name in RUNNING.items():
            self.assertEqual(programs.get(number), (name, "running"), self.daemon_log()[-3000:])

    def programs(self):
        folder = str(self.data / "fs")
        return {number: (slot["File"].removeprefix(folder), slot["State"]) for number, slot in self.slots().items()}

    def shut_down(self):
        self.daemon.terminate()
        self.assertEqual(self.daemon.wait(SECONDS), 0, self.daemon_log()[-3000:])
        self.ledger.acknowledge("Mem1", "Counter1")
        self.ledger.check_files()

    def dial(self):
        return self.enterContext(contextlib.closing(Session(("fd00:6d6f:7465::1", MATTER_PORT), SECONDS)))

    def hang_up(self):
        if self.session:
            self.session.close()

    def call_node(self):
        self.hang_up()
        self.session = self.dial().prove_certificate(self.authority)

    def label(self):
        return self.session.read(*NODE_LABEL)

    def set_label(self, label):
        try:
            self.session.write(*NODE_LABEL, label)
        except Refused:
            return False
        return True

    @contextlib.contextmanager
    def paired_with_matter_js(self):
        """At the end a new process of it must find the node, from what it has stored, and switch the plug."""
        require_node()
        self.boot()
        self.ask("MatterOpen")
        home = Controller(self, "home")
        home.run(f"commission {PAIRING_CODE} --attestation local")
        home.end()
        self.fabrics += 1
        self.shut_down()
        yield
        self.boot()
        home = Controller(self, "home")
        for command in "on", "off":
            home.run(f"invoke 1 OnOff {command}")
            self.assertEqual(self.ask("Power"), {"POWER": command.upper()})
        home.end()

    def check_meter(self):
        """A new reading gets from the pty to a program's page."""
        self.meter.watts += 1
        wait_until(lambda: fetch("/power") == (200, b"%d" % self.meter.watts), "the meter's reading")

    def check_broker(self):
        """A message gets to the program and back. One that comes before it has subscribed is lost."""
        token = str(self.random.random())
        wait_until(lambda: self.broker.publish("soak/call", token) or ("soak/echo", token) in self.broker.messages,
                   "the program's echo")

    def work(self):
        """What must go on through any fault."""
        self.ledger.write()
        self.session.invoke(*TOGGLE)
        self.check_pages()

    def check_pages(self):
        for page in "/?m=1", "/display/frame":
            self.assertEqual(fetch(page)[0], 200, page)
