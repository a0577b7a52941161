"""Multicast, mDNS, names and links, on a network of two hosts: this one is 192.0.2.1, and the peer 192.0.2.2."""
import json
import os
import select
import socket
import subprocess
import sys
from pathlib import Path

from in_netns import ON_PEER
from running import MOTE, SECONDS, TEST_PACKS, wait_until
from servers import program
from serving import DaemonTest

assert "IN_NETNS_PEER" in os.environ, "these tests run only through in_netns.py"
ADDRESSES = ["192.0.2.1", "fd00:6d6f:7465::1", "fe80::ff:fe00:1"]


class LanTest(DaemonTest):
    def launch(self, *command):
        process = self.enterContext(subprocess.Popen(command, cwd=self.folder, stdin=subprocess.PIPE, bufsize=0,
                                                     stdout=subprocess.PIPE, stderr=subprocess.STDOUT))
        self.addCleanup(process.kill)
        return process

    def await_line(self, process, *parts):
        seen = []
        while select.select([process.stdout], [], [], SECONDS)[0] and (line := process.stdout.readline().decode()):
            if all(part in line for part in parts):
                return line
            seen.append(line)
        self.fail(f"no line has {parts}: {seen}")

    def serve_program(self, source, *options):
        self.write("p.tc", source)
        self.serve("extends: full\nslots: [{program: p.tc, autoexec: true}]\n", "--set=device.mac=02AB34CD56EF",
                   *options)
        wait_until(lambda: self.states()[0] != "starting", "main")

    def run_on_peer(self, source):
        self.write("peer.tc", source)
        return self.launch(*ON_PEER, MOTE, "run", "peer.tc", "--data=peer", f"--for={SECONDS}s")

    def mount(self, *arguments):
        """The mounts are this network's own too."""
        subprocess.run(["mount", *arguments], check=True)
        self.addCleanup(subprocess.run, ["umount", "-l", arguments[-1]], check=True)


class SharingTest(LanTest):
    def test_two_hosts_share_a_global(self):
        self.serve_program(program("", """global int ask; global float answer; int calls;
            void UdpCall() { calls++; if (answer != ask * 1.5) answer = ask * 1.5; }"""))
        peer = self.run_on_peer(program("ask = 7;", """global int ask; global float answer;
            void UdpCall() { sprintf(b, "answer %.1f", answer); say(b); }"""))
        self.await_line(peer, "answer 10.5")
        self.assertEqual((self.value(0, "ask"), self.value(0, "calls")), (7, 1))

    def test_two_runtimes_on_one_host_do_too(self):
        self.serve_program(program("", "global float level; void EverySecond() { }"))
        self.run_program(program("level = 2.5;", "global float level;"), "--data=other")
        wait_until(lambda: self.value(0, "level") == 2.5, "the value")

    def test_a_group_of_the_programs_own(self):
        self.serve_program(program('udp(9, "239.12.255.254", 9522);', """void Every50ms() {
            if (udp(1, b)) { udp(2, b); addLog("left %d %d", udp(10, "239.1.1.1"), udp(10, "239.12.255.254")); }
        }"""))
        peer = self.run_on_peer(program('udp(0, 9522); udp(3, "239.12.255.254", "meter");',
                                        "void Every50ms() { if (udp(1, b)) say(b); }"))
        self.await_line(peer, "meter")
        self.expect_log("left 0 1")

    def test_it_goes_on_when_the_link_is_back(self):
        self.serve_program(program("", """global float level;
            void OnWifiDisconnect() { addLog("down %d", tasm_wifi); }
            void OnWifiConnect() { tasmInfo(2, b); addLog("up at %s", b); }"""))
        subprocess.run([*ON_PEER, "ip", "link", "set", "eth0", "down"], check=True)
        self.expect_log("down 0")
        subprocess.run([*ON_PEER, "ip", "-batch", "-"], check=True, text=True, input="""link set eth0 up
            route add 224.0.0.0/4 dev eth0
            addr add fd00:6d6f:7465::2/64 dev eth0 nodad
            addr add fe80::ff:fe00:2/64 dev eth0 nodad""")
        self.expect_log("up at 192.0.2.1", 2)
        self.run_on_peer(program("", "global float level; void Every50ms() { level = 3; }"))
        wait_until(lambda: self.value(0, "level") == 3, "the value")


class NamesTest(LanTest):
    def test_a_silent_name_server_holds_up_only_the_callers(self):
        self.enterContext(socket.socket(type=socket.SOCK_DGRAM)).bind(("127.0.0.1", 53))
        self.mount("--bind", self.write("resolver", "nameserver 127.0.0.1\noptions timeout:30\n"), "/etc/resolv.conf")
        printed = self.run_program(program('spawnTask("a"); spawnTask("c"); spawnTask("d"); spawnTask("e");', """
            void a() { print(httpGet("http://a.test/", b)); }
            void c() { print(tcpConnect("c.test", 1)); }
            void d() { print(udp(6, "d.test", 1, "") - 1); }
            void e() { print(mailSend("[e.test:25:::a@b:c@d:e]") - 3); }
            int ticks; void Every50ms() { if (++ticks == 3) print("ticking"); }"""),
                                   "--set=net.timeout=1s", "--set=net.mqtt.host=broker.test", "--for=2s")
        self.assertEqual(printed, ["ticking"] + ["-1"] * 4)
        self.assert_logged("cannot find the host a.test: the name server does not answer")


class MdnsTest(LanTest):
    def browse(self, *types, version="V4Only"):
        return self.launch(*ON_PEER, sys.executable, "-B", Path(__file__).with_name("browser.py"), version,
                           *[f"{name}._tcp.local." for name in types])

    def found(self, browser, *parts):
        return json.loads(self.await_line(browser, *parts))

    def test_a_service_is_found_over_both_families_and_says_goodbye(self):
        self.serve_program(program('mdnsRegister("ecotracker-", "-", "everhome");', "void EverySecond() { }"))
        self.expect_log("mDNS: 'ecotracker-02ab34cd56ef' is a _everhome._tcp")
        browsers = [self.browse("_everhome", version=version) for version in ["V4Only", "V6Only"]]
        for browser in browsers:
            self.assertEqual(self.found(browser, "Added"), {
                "name": "ecotracker-02ab34cd56ef._everhome._tcp.local.", "change": "Added", "port": 80,
                "host": "ecotracker-02ab34cd56ef.local.", "addresses": ADDRESSES,
                "texts": {"ip": "192.0.2.1", "serial": "02ab34cd56ef", "productid": "1137"}})
        self.do("TinyCStop 0")
        for browser in browsers:
            self.found(browser, "Removed")

    def test_a_pack_announces_a_subtype_and_new_texts(self):
        browser, by_subtype = self.browse("_hap"), self.browse("_L3840._sub._hap")
        self.serve_program(program("neighbourAnnounce();", "void Event(char e[]) { neighbourAnnounce(); }"),
                           f"--pack-path={TEST_PACKS}", "--set=neighbour.start=true", "--set=device.hostname=hall")
        service = self.found(browser, "Added")
        self.assertEqual([service[key] for key in ["name", "host", "port", "texts"]],
                         ["Kitchen light._hap._tcp.local.", "hall.local.", 5540, {"c#": "1"}])
        self.found(by_subtype, "Kitchen light")
        self.ask("Event again")
        self.found(browser, "Updated", '"c#": "2"')

    def test_the_second_to_want_a_name_takes_another(self):
        source = program('mdnsRegister("twin", "", "shelly");')
        self.await_line(self.run_on_peer(source), "mDNS: 'twin' is a _http._tcp on twin.local")
        self.serve_program(source)
        self.expect_log("mDNS: 'twin (2)' is a _shelly._tcp on twin-2.local")

    def test_a_plain_resolver_is_answered_after_malformed_packets(self):
        self.serve_program(program('mdnsRegister("solo", "", "http");'))
        self.expect_log("mDNS: 'solo'")
        query = b"\x12\x34\0\0\0\1\0\0\0\0\0\0\4SOLO\5local\0\0\1\0\1"
        client = self.enterContext(socket.socket(type=socket.SOCK_DGRAM))
        client.settimeout(SECONDS)
        for packet in [b"", query[:20], query[:12] + b"\xc0\x0c\0\1\0\1", b"\xff" * 1400, query]:
            client.sendto(packet, ("224.0.0.251", 5353))
        reply = client.recv(2000)
        self.assertEqual((reply[:4], reply[12:28]), (b"\x12\x34\x84\0", query[12:]))
        self.assertIn(b"\0\1\0\1\0\0\0\x0a\0\4\xc0\0\2\1", reply)

    def test_beside_avahi_whichever_starts_first(self):
        self.mount("-t", "tmpfs", "tmpfs", "/run")
        self.mount("-t", "tmpfs", "tmpfs", "/etc/avahi/services")
        Path("/etc/avahi/services/a.service").write_text(
            "<service-group><name>theirs</name>"
            "<service><type>_http._tcp</type><port>1</port></service></service-group>")
        self.serve_program(program('mdnsRegister("before", "", "http");'))
        configuration = self.write("avahi.conf", "[server]\nhost-name=other\nenable-dbus=no\n")
        avahi = self.launch("/usr/sbin/avahi-daemon", "--no-drop-root", "--no-chroot", "--no-rlimits",
                            "-f", configuration)
        self.await_line(avahi, "theirs", "successfully established")
        self.write("q.tc", program('mdnsRegister("after", "", "http");'))
        self.start("run", "q.tc", "--data=other")
        browser = self.browse("_http")
        self.assertEqual({self.found(browser, "Added")["host"] for _ in range(3)},
                         {"before.local.", "other.local.", "after.local."})
