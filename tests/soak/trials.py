"""The three trials: a long time, faults, and kills. Each gives its figures."""
import contextlib
import signal
import socket
import subprocess
import threading
import time

from footprint import Footprint
from programs import PACKS, RUNNING
from rig import Rig
from running import SECONDS, wait_until
from surroundings import fetch


class Trials(Rig):
    def assert_flat(self, footprint):
        self.assertEqual(footprint.growths(), [], f"{footprint}: {footprint.samples}")

    def uptime(self):
        time.sleep(0.02)
        return self.ask("Status 11")["StatusSTS"]["UptimeSec"]

    def pass_days(self, days):
        """In virtual time. Matter does not listen there, and a web client slows the clock, so those are rare."""
        self.install(period=60, fetch_period=86400, save_period="1m")
        self.boot("--virtual-time")
        footprint, start = Footprint(self), self.uptime()
        for hour in range(12, 24 * days + 1, 12):
            wait_until(lambda: self.uptime() >= start + 3600 * hour, f"hour {hour}")
            self.check_pages()
            self.check_meter()
            self.check_broker()
            footprint.sample()
        self.assertGreater(self.value(1, "fetched"), 0)
        self.broker.take("tele/soak/SENSOR", '"Roof":{"Power":')
        elapsed = self.uptime()
        self.shut_down()
        self.assert_flat(footprint)
        return f"{elapsed / 86400:.1f} days, {self.ledger.saves} saves; {footprint}"

    @contextlib.contextmanager
    def without_broker(self):
        self.broker.kill()
        yield
        self.broker.start()

    @contextlib.contextmanager
    def without_port(self):
        self.meter.unplug()
        wait_until(lambda: self.ask("Meters")["Meters"][0]["State"] == "no port", "the port to be missed")
        yield
        self.meter.plug_in()

    def fill_disk(self):
        self.ledger.follow_books()
        self.is_full = True
        wait_until(lambda: self.disk.fill() or fetch("/tc_api?cmd=writefile&path=/probe", b"x")[0] == 507, "a refusal")

    @contextlib.contextmanager
    def without_room(self):
        self.fill_disk()
        yield
        self.disk.free()
        self.ledger.await_save()
        self.is_full = False

    def reload(self, command):
        self.do(command)
        self.await_programs()
        if command == "PackReload device" and not self.is_full:
            self.ledger.acknowledge("Mem1", "Counter1")
        self.call_node()
        self.ledger.check_values()

    def go_through_faults(self, pause):
        """Reloads every slot and pack, each during one of the outages."""
        outages = self.random.sample([self.without_broker, self.without_port, self.without_room], 3)
        reloads = [f"PackReload {pack}" for pack in PACKS] + [f"TinyCRun {slot}" for slot in RUNNING]
        reloads.append("ManifestReload")
        self.random.shuffle(reloads)
        for number, outage in enumerate(outages):
            with outage():
                for command in reloads[number::len(outages)]:
                    self.work()
                    time.sleep(self.random.uniform(0, 2 * pause))
                    self.reload(command)
        return len(reloads)

    def settle(self):
        """Ends with everything at work, so that one round's footprint is like another's."""
        self.work()
        self.check_meter()
        self.check_broker()
        wait_until(self.ledger.follow_settings, "the settings to be saved")

    def endure_faults(self, seconds, pause):
        """Two rounds, and more until the time is over."""
        self.install()
        self.boot()
        self.call_node()
        footprint, start, reloads = Footprint(self), time.monotonic(), 0
        while len(footprint.samples) < 2 or time.monotonic() < start + seconds:
            with self.visitors.coming():
                reloads += self.go_through_faults(pause)
            self.settle()
            footprint.sample()
        self.shut_down()
        self.assert_flat(footprint)
        return (f"{time.monotonic() - start:.0f} s, {len(footprint.samples)} outages each of broker, port and disk, "
                f"{reloads} reloads, {self.visitors.answers} requests, {self.ledger.saves} saves; {footprint}")

    def kill_at_start(self):
        with open(self.folder / "output", "a") as output:
            self.daemon = self.start("serve", "m.yaml", stdout=output, stderr=subprocess.DEVNULL)
        time.sleep(self.random.uniform(0, 0.1))
        self.daemon.kill()

    def examine_remains(self):
        """Gives the files that are half written."""
        self.assertEqual(self.daemon.wait(SECONDS), -signal.SIGKILL, self.daemon_log()[-3000:])
        self.ledger.check_files()
        drafts = [*self.data.rglob("*.new"), *self.data.rglob(".mote-draft-*")]
        return {(path, path.stat().st_mtime_ns) for path in drafts}

    def kill_at_work(self):
        is_killed = threading.Event()

        def kill():
            is_killed.set()
            self.daemon.kill()
            self.session.socket.shutdown(socket.SHUT_RDWR)  # No answer is waited for any longer.
            self.hang_up()

        killer = threading.Timer(self.random.expovariate(1 / 0.4), kill)
        killer.start()
        try:
            with self.visitors.coming():
                while True:
                    self.work()
        except Exception:  # An answer that is cut off can fail in any way.
            if not is_killed.is_set():
                raise
        finally:
            killer.join()

    def survive_kills(self, count):
        """Every fourth is on a full disk, and every fifth is followed by a further one while mote starts."""
        self.install(save_period="2ms")
        self.revive()
        drafts, early = set(), 0
        for number in range(count):
            if number % 4 == 1:
                self.fill_disk()
            self.kill_at_work()
            drafts |= self.examine_remains()
            if number % 5 == 2:
                self.kill_at_start()
                early += 1
                drafts |= self.examine_remains()
            if self.is_full:
                self.disk.free()
                self.is_full = False
            self.revive()
        self.work()
        self.shut_down()
        self.assertEqual(list(self.data.rglob(".mote-draft-*")), [])
        return f"{count} at work and {early} at the start, {len(drafts)} files half written, {self.ledger.saves} saves"

    def revive(self):
        self.boot()
        self.call_node()
        self.ledger.check_values(has_restarted=True)
