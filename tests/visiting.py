"""Starts a daemon with pages, and sends it requests."""
import http.client
import json
import re
import socket
from urllib.parse import quote

from running import SECONDS, wait_until
from serving import DaemonTest


class WebTest(DaemonTest):
    def serve_pages(self, *programs, web=None, **manifest):
        """Each program is /pN.tc among the files, and runs in slot N."""
        names = [self.put(f"p{number}.tc", source) for number, source in enumerate(programs)]
        packs = {"web": {"listen": "127.0.0.1:0", **(web or {})}, **manifest.pop("packs", {})}
        slots = [{"program": str(name), "autoexec": True} for name in names]
        self.serve(json.dumps({"extends": "full", "packs": packs, "slots": slots, **manifest}))
        self.port = int(re.findall(r"the pages are at http://.*:(\d+)/", self.daemon_log())[-1])
        self.url = f"http://127.0.0.1:{self.port}"
        wait_until(lambda: "starting" not in self.states().values(), "the programs")

    def put(self, name, content):
        return self.write(f"mote-data/fs/{name}", content)

    def stored(self, name):
        return (self.data / "fs" / name).read_bytes()

    def fetch(self, target, body=None, status=200, method=None, port=None, **headers):
        """Gives the body as text. The response is left in `response`, with its bytes in `response.body`."""
        connection = http.client.HTTPConnection("127.0.0.1", port or self.port, timeout=SECONDS)
        self.addCleanup(connection.close)
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request(method or ("GET" if body is None else "POST"), target,
                           body.encode() if isinstance(body, str) else body, headers)
        self.response = connection.getresponse()
        self.response.body = self.response.read()
        connection.close()
        text = self.response.body.decode(errors="replace")
        self.assertEqual(self.response.status, status, f"{target[:200]} {headers}: {text[:2000]}")
        return text

    def post_form(self, target, body, **keywords):
        return self.fetch(target, body, Content_Type="application/x-www-form-urlencoded", **keywords)

    def upload(self, target, name, content, **keywords):
        content = content.encode() if isinstance(content, str) else content
        head = f'--cut\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'
        return self.fetch(target, head.encode() + content + b"\r\n--cut--\r\n",
                          Content_Type="multipart/form-data; boundary=cut", **keywords)

    def api(self, query, *arguments, **keywords):
        return json.loads(self.fetch(f"/tc_api?cmd={query}", *arguments, **keywords))

    def command(self, line):
        return json.loads(self.fetch(f"/cm?cmnd={quote(line)}"))

    def dial(self, sent=b""):
        client = socket.create_connection(("127.0.0.1", self.port), SECONDS)
        self.addCleanup(client.close)
        client.sendall(sent)
        return client

    def rest_of(self, client):
        """All that comes until the server closes the connection."""
        with client.makefile("rb") as stream:
            return stream.read()
