"""A HomeKit controller for tests, which can also do what a real one never would."""
import hashlib
import json
import os
import socket
import uuid

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from cryptography.hazmat.primitives.asymmetric.x25519 import X25519PrivateKey, X25519PublicKey
from cryptography.hazmat.primitives.ciphers.aead import ChaCha20Poly1305
from cryptography.hazmat.primitives.hashes import SHA512
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

CODE = "031-45-154"
METHOD, IDENTIFIER, SALT, PUBLIC_KEY, PROOF, ENCRYPTED, STATE, ERROR = range(8)
SIGNATURE, PERMISSIONS = 10, 11
UNKNOWN, AUTHENTICATION, MAX_PEERS, MAX_TRIES, UNAVAILABLE, BUSY = 1, 2, 4, 5, 6, 7


def scaled_pi(bits):
    """By Machin's formula."""
    def arctan_of_inverse(x):
        return sum((-1) ** n * ((1 << bits + 64) // x ** (2 * n + 1) // (2 * n + 1)) for n in range(bits // 4))

    return 16 * arctan_of_inverse(5) - 4 * arctan_of_inverse(239) >> 64


PRIME = 2 ** 3072 - 2 ** 3008 - 1 + 2 ** 64 * (scaled_pi(2942) + 1690314)  # RFC 3526, section 4


class Refused(Exception):
    """With the state and the error."""


def pack(items):
    values = {kind: bytes([value]) if isinstance(value, int) else value for kind, value in items.items()}
    return b"".join(bytes([kind, len(value[at:at + 255])]) + value[at:at + 255]
                    for kind, value in values.items() for at in range(0, len(value) or 1, 255))


def unpack(data):
    """Gives the entries between separators."""
    entries = [{}]
    while data:
        kind, value, data = data[0], data[2:2 + data[1]], data[2 + data[1]:]
        if kind == 255:
            entries.append({})
        else:
            entries[-1][kind] = entries[-1].get(kind, b"") + value
    return entries


def digest(*parts):
    return hashlib.sha512(b"".join(parts)).digest()


def number(data):
    return int.from_bytes(data, "big")


def derive(secret, name, info=None):
    return HKDF(SHA512(), 32, f"{name}-Salt".encode(), (info or f"{name}-Info").encode()).derive(secret)


def public_bytes(key):
    return key.public_key().public_bytes(Encoding.Raw, PublicFormat.Raw)


def nonce(count):
    return bytes(4) + (count if isinstance(count, bytes) else count.to_bytes(8, "little"))


def http(method, target, body=b""):
    body = body if isinstance(body, bytes) else json.dumps(body).encode()
    return f"{method} {target} HTTP/1.1\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body


def by_id(body):
    return {f"{each.pop('aid')}.{each.pop('iid')}": each for each in json.loads(body)["characteristics"]}


class Controller:
    def __init__(self, accessory=None):
        self.id, self.key = str(uuid.uuid4()).encode(), Ed25519PrivateKey.generate()
        self.accessory = accessory  # its id and public key


class Session:
    def __init__(self, address, source=None):
        self.socket = socket.create_connection(address, 30, source and (source, 0))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.stream = self.socket.makefile("rb")
        self.sealing = self.opening = None
        self.sent = self.received = 0
        self.plain, self.events = b"", []

    def close(self):
        self.stream.close()
        self.socket.close()

    def frame(self, content):
        length = len(content).to_bytes(2, "little")
        self.sent += 1
        return length + self.sealing.encrypt(nonce(self.sent - 1), content, length)

    def send(self, data):
        self.socket.sendall(b"".join(self.frame(data[at:at + 1024]) for at in range(0, len(data), 1024))
                            if self.sealing else data)

    def fill(self):
        piece = self.stream.read(2) if self.opening else self.stream.read1()
        if not piece:
            raise ConnectionResetError
        if self.opening:
            assert int.from_bytes(piece, "little") <= 1024
            self.received += 1
            piece = self.opening.decrypt(nonce(self.received - 1),
                                         self.stream.read(int.from_bytes(piece, "little") + 16), piece)
        self.plain += piece

    def message(self):
        """Gives the protocol, the status and the body."""
        while b"\r\n\r\n" not in self.plain:
            self.fill()
        head, self.plain = self.plain.split(b"\r\n\r\n", 1)
        first, *fields = head.decode().split("\r\n")
        size = int(dict(field.split(": ") for field in fields).get("Content-Length", 0))
        while len(self.plain) < size:
            self.fill()
        body, self.plain = self.plain[:size], self.plain[size:]
        return first.split()[0], int(first.split()[1]), body

    def response(self):
        while (message := self.message())[0] == "EVENT/1.0":
            self.events.append(message[2])
        return message[1:]

    def event(self):
        body = self.events.pop(0) if self.events else self.message()[2]
        return {id: each["value"] for id, each in by_id(body).items()}

    def ask(self, *request):
        self.send(http(*request))
        return self.response()

    def is_closed(self):
        """Waits for that, or for anything else."""
        try:
            return not self.message()
        except ConnectionError:
            return True

    def exchange(self, path, items):
        status, body = self.ask("POST", path, pack(items))
        assert status == 200, status
        entries = unpack(body)
        if ERROR in entries[0]:
            raise Refused(entries[0][STATE][0], entries[0][ERROR][0])
        assert entries[0][STATE][0] == items[STATE] + 1
        return entries if items.get(METHOD) == 5 else entries[0]

    def begin_setup(self):
        return self.exchange("/pair-setup", {STATE: 1, METHOD: 0})

    def prove_code(self, code=CODE):
        """Gives the shared key."""
        challenge = self.begin_setup()
        salt, theirs, prime = challenge[SALT], challenge[PUBLIC_KEY], PRIME.to_bytes(384, "big")
        private, x = number(os.urandom(32)), number(digest(salt, digest(f"Pair-Setup:{code}".encode())))
        ours = pow(5, private, PRIME).to_bytes(384, "big")
        base = number(theirs) - number(digest(prime, (5).to_bytes(384, "big"))) * pow(5, x, PRIME)
        key = digest(pow(base, private + number(digest(ours, theirs)) * x, PRIME).to_bytes(384, "big").lstrip(b"\0"))
        group = bytes(a ^ b for a, b in zip(digest(prime), digest(b"\5")))
        proof = digest(group, digest(b"Pair-Setup"), salt, ours.lstrip(b"\0"), theirs, key)
        reply = self.exchange("/pair-setup", {STATE: 3, PUBLIC_KEY: ours, PROOF: proof})
        assert reply[PROOF] == digest(ours, proof, key)
        return key

    def pair(self, code=CODE, signer=None):
        controller, key = Controller(), self.prove_code(code)
        cipher, public = ChaCha20Poly1305(derive(key, "Pair-Setup-Encrypt")), public_bytes(controller.key)
        signature = (signer or controller).key.sign(derive(key, "Pair-Setup-Controller-Sign") + controller.id + public)
        claim = pack({IDENTIFIER: controller.id, PUBLIC_KEY: public, SIGNATURE: signature})
        reply = self.exchange("/pair-setup", {STATE: 5, ENCRYPTED: cipher.encrypt(nonce(b"PS-Msg05"), claim, None)})
        [theirs] = unpack(cipher.decrypt(nonce(b"PS-Msg06"), reply[ENCRYPTED], None))
        controller.accessory = theirs[IDENTIFIER], Ed25519PublicKey.from_public_bytes(theirs[PUBLIC_KEY])
        controller.accessory[1].verify(
            theirs[SIGNATURE], derive(key, "Pair-Setup-Accessory-Sign") + theirs[IDENTIFIER] + theirs[PUBLIC_KEY])
        return controller

    def verify(self, controller, smuggled=b""):
        """`smuggled` follows the last message without encryption."""
        private = X25519PrivateKey.generate()
        ours = public_bytes(private)
        reply = self.exchange("/pair-verify", {STATE: 1, PUBLIC_KEY: ours})
        secret = private.exchange(X25519PublicKey.from_public_bytes(reply[PUBLIC_KEY]))
        cipher = ChaCha20Poly1305(derive(secret, "Pair-Verify-Encrypt"))
        [theirs] = unpack(cipher.decrypt(nonce(b"PV-Msg02"), reply[ENCRYPTED], None))
        controller.accessory[1].verify(theirs[SIGNATURE], reply[PUBLIC_KEY] + controller.accessory[0] + ours)
        claim = pack({IDENTIFIER: controller.id,
                      SIGNATURE: controller.key.sign(ours + controller.id + reply[PUBLIC_KEY])})
        items = pack({STATE: 3, ENCRYPTED: cipher.encrypt(nonce(b"PV-Msg03"), claim, None)})
        self.send(http("POST", "/pair-verify", items) + smuggled)
        [outcome] = unpack(self.response()[1])
        if outcome != {STATE: b"\4"}:
            raise Refused(outcome[STATE][0], outcome[ERROR][0])
        self.sealing = ChaCha20Poly1305(derive(secret, "Control", "Control-Write-Encryption-Key"))
        self.opening = ChaCha20Poly1305(derive(secret, "Control", "Control-Read-Encryption-Key"))
        return self

    def add(self, controller, is_administrator=False):
        self.exchange("/pairings", {STATE: 1, METHOD: 3, IDENTIFIER: controller.id,
                                    PUBLIC_KEY: public_bytes(controller.key), PERMISSIONS: int(is_administrator)})
        return controller

    def remove(self, controller):
        self.exchange("/pairings", {STATE: 1, METHOD: 4, IDENTIFIER: controller.id})

    def pairings(self):
        return {each[IDENTIFIER]: each[PERMISSIONS] == b"\1"
                for each in self.exchange("/pairings", {STATE: 1, METHOD: 5})}

    def accessories(self):
        return json.loads(self.ask("GET", "/accessories")[1])["accessories"]

    def read(self, *ids):
        """Gives each one's value, or else its status."""
        status, body = self.ask("GET", "/characteristics?id=" + ",".join(ids))
        entries = by_id(body).values()
        assert status == (207 if any(each.get("status") for each in entries) else 200)
        return [each.get("status") or each["value"] for each in entries]

    def write(self, values, member="value", **more):
        """Gives the statuses, or None if all is well."""
        items = [{"aid": int(id.split(".")[0]), "iid": int(id.split(".")[1]), member: value}
                 for id, value in values.items()]
        status, body = self.ask("PUT", "/characteristics", {"characteristics": items, **more})
        assert status in (204, 207), status
        return [each["status"] for each in by_id(body).values()] if status == 207 else None

    def subscribe(self, *ids):
        return self.write(dict.fromkeys(ids, True), "ev")
