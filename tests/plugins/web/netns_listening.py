"""The default port, and other addresses than loopback, on a network that has no way out."""
import socket

from visiting import WebTest

PAGE = 'void WebOn() { webSend("up"); } int main() { webOn(1, "/up"); addLog("ready"); return 0; }'


class AddressTest(WebTest):
    def start_run(self, *options):
        self.write("p.tc", PAGE)
        process = self.start("run", "p.tc", *options)
        lines = [process.stderr.readline(), process.stderr.readline()]
        self.assertIn("ready", lines[1])
        return lines[0]

    def test_the_default_is_loopback_and_a_second_run_goes_on_without_pages(self):
        self.assertIn("the pages are at http://127.0.0.1:8080/", self.start_run())
        self.assertEqual(self.fetch("/up", port=8080), "up")
        self.assertRaises(ConnectionRefusedError, socket.create_connection, ("127.0.0.2", 8080))
        self.assertRegex(self.start_run("--data", "other"), "warning: cannot listen on 127.0.0.1:8080.*no pages")

    def test_every_address_is_served_with_a_password_and_none_without(self):
        for key in "listen", "download_listen":
            for address in "0.0.0.0:8081", "[::]:8081":
                self.run_program(PAGE, "--set", f"web.{key}={address}", status=78)
                self.assert_logged(f"web.{key} lets others in", "set web.password")
        self.start_run("--set", "web.listen=[::]:8081", "--set", "web.password=s3cret")
        self.fetch("/up", port=8081, status=401)
        self.assertEqual(self.fetch("/up", port=8081, Authorization="Basic YWRtaW46czNjcmV0"), "up")
        socket.create_connection(("::1", 8081)).close()
