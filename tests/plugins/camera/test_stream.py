"""Snapshots and Motion JPEG over HTTP."""
import base64
import http.client
import io
import re
import socket

from drawing import read_picture
from running import SECONDS
from visiting import WebTest

STREAMING = "int main() { camControl(0, %d); camControl(9, 6, 1); camControl(10, 2); camControl(15, 1); return 0; }"


class StreamTest(WebTest):
    def watch(self, path="/stream", port=None):
        connection = http.client.HTTPConnection("127.0.0.1", port or self.port, timeout=SECONDS)
        self.addCleanup(connection.close)
        connection.request("GET", path)
        response = connection.getresponse()
        self.addCleanup(response.close)
        self.assertEqual(response.headers["Content-Type"], "multipart/x-mixed-replace; boundary=frame")
        return response

    def next_frame(self, stream):
        self.assertEqual(stream.readline(), b"--frame\r\n")
        frame = stream.read(int(http.client.parse_headers(stream)["Content-Length"]))
        self.assertEqual(stream.readline(), b"\r\n")
        return read_picture(io.BytesIO(frame))

    def test_the_stream_moves_and_ends_with_its_program(self):
        self.serve_pages(STREAMING % 5)
        streams = [self.watch(), self.watch("/cam.mjpeg")]
        for stream in streams:
            first, second = self.next_frame(stream), self.next_frame(stream)
            self.assertEqual(first.size, (320, 240))
            self.assertNotEqual(first, second)
        self.assertIn("src=/stream", self.fetch("/"))
        self.ask("TinyCStop 0")
        for stream in streams:
            stream.read()
        self.assertIn("camControl(15, 1, 0)", self.fetch("/stream", status=503))
        self.assertNotIn("src=/stream", self.fetch("/"))

    def test_a_snapshot_is_fresh_or_from_a_slot(self):
        self.serve_pages(STREAMING % 5)
        fresh, kept = ({self.fetch(target) for _ in range(2)} for target in ("/cam.jpg", "/cam.jpg?p=2"))
        self.assertEqual((len(fresh), len(kept)), (2, 1))
        self.assertEqual(read_picture(io.BytesIO(self.response.body)).size, (320, 240))
        for slot in 1, 9, "x":
            self.fetch(f"/cam.jpg?p={slot}", status=404)

    def test_a_viewer_that_does_not_read_loses_frames_and_delays_no_one(self):
        self.serve_pages(STREAMING % 13)
        slow = socket.socket()
        self.addCleanup(slow.close)
        slow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        slow.connect(("127.0.0.1", self.port))
        slow.sendall(b"GET /stream HTTP/1.1\r\nHost: localhost\r\n\r\n")
        quick = self.watch()
        for _ in range(40):
            self.next_frame(quick)
        self.ask("TinyCStop 0")
        frames = self.rest_of(slow).split(b"--frame\r\n")[1:]
        self.assertIn(len(frames), range(1, 20))
        for frame in frames:
            self.assertTrue(frame.endswith(b"\xff\xd9\r\n"))

    def test_both_ports_are_protected_and_the_second_offers_nothing_else(self):
        self.serve_pages(STREAMING % 5, web={"password": "secret", "stream_listen": "127.0.0.1:0"})
        second = int(re.findall(r"streams? .* http://.*:(\d+)/", self.daemon_log())[-1])
        login = {"Authorization": "Basic " + base64.b64encode(b"admin:secret").decode()}
        for port in self.port, second:
            self.fetch("/cam.jpg", port=port, **login)
            for path in "/stream", "/cam.mjpeg", "/cam.jpg":
                self.fetch(path, port=port, status=401)
                self.fetch(path, port=port, status=403, Sec_Fetch_Site="cross-site", Sec_Fetch_Mode="no-cors", **login)
        self.fetch("/cm?cmnd=Power", port=second, status=404, **login)
