"""A controller that can also do what none should. It shares no code with mote, and sends nothing twice."""
import hashlib
import hmac
import os
import socket
import struct

from authority import ECDSA, hkdf, new_key, point_of, raw
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.ciphers.aead import AESCCM
from tlv import Path, decode, encode

PASSCODE = 20202021
ACK, STATUS_REPORT, SIGMA1 = 0x10, 0x40, 0x30
STATUS, READ, SUBSCRIBE, SUBSCRIBED, REPORT, WRITE, WRITTEN, INVOKE, INVOKED, TIMED = range(1, 11)
ACCESS, COMMISSIONING, ADMINISTRATION, CREDENTIALS = 0x1F, 0x30, 0x3C, 0x3E
PRIME = 2**256 - 2**224 + 2**192 + 2**96 - 1
ORDER = 0xFFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551


class Refused(Exception):
    """With the status."""


def key_at(point):
    return ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), point)


def pair(point):
    numbers = key_at(point).public_numbers()
    return numbers.x, numbers.y


def add(p, q):
    if p is None or q is None:
        return p or q
    slope = ((3 * p[0] ** 2 - 3) * pow(2 * p[1], -1, PRIME) if p == q else (q[1] - p[1]) * pow(q[0] - p[0], -1, PRIME))
    x = (slope ** 2 - p[0] - q[0]) % PRIME
    return x, (slope * (p[0] - x) - p[1]) % PRIME


def times(number, point):
    return None if number == 0 else add(point if number & 1 else None, times(number >> 1, add(point, point)))


def packed(point):
    return b"\4" + point[0].to_bytes(32, "big") + point[1].to_bytes(32, "big")


def digest(*parts):
    return hashlib.sha256(b"".join(parts)).digest()


M = pair(bytes.fromhex("02886e2f97ace46e55ba9dd7242579f2993b64e16ef3dcab95afd497333d8fa12f"))
N = pair(bytes.fromhex("03d8bbd6c639c62937b04d997f38c3770719c629d7014d49a24b4f98baa1292b49"))


class Session:
    """It is not secured until `prove_passcode` or `prove_certificate` has succeeded."""

    def __init__(self, address, patience=20):
        self.socket = socket.socket(socket.AF_INET6 if ":" in address[0] else socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.connect(socket.getaddrinfo(*address, type=socket.SOCK_DGRAM)[0][4])
        self.socket.settimeout(patience)
        self.source, self.counter, self.exchange, self.ack = os.urandom(8), 1000, 0, None
        self.peer_id, self.keys, self.nodes, self.seen, self.is_initiator = 0, None, (0, 0), set(), True

    def close(self):
        self.socket.close()

    def pack(self, protocol, opcode, payload):
        self.counter += 1
        flags = self.is_initiator | 2 * (self.ack is not None) | 4 * ((protocol, opcode) != (0, ACK))
        plain = struct.pack("<BBHH", flags, opcode, self.exchange, protocol) + (self.ack or b"") + payload
        self.ack = None
        header = struct.pack("<BHBI", 0 if self.keys else 4, self.peer_id, 0, self.counter)
        if not self.keys:
            return header + self.source + plain
        return header + AESCCM(self.keys[:16]).encrypt(header[3:] + struct.pack("<Q", self.nodes[0]), plain, header)

    def send(self, protocol, opcode, content, begins=False):
        if begins:
            self.exchange, self.is_initiator = self.counter & 0xFFFF, True
        self.sent = self.pack(protocol, opcode, content if isinstance(content, bytes) else encode(content))
        self.socket.send(self.sent)

    def acknowledge(self):
        self.socket.send(self.pack(0, ACK, b""))

    def next_message(self):
        """Gives its opcode and its payload, also of an acknowledgement or a repetition."""
        while (packet := self.socket.recv(2000))[1:3] != (b"\1\0" if self.keys else b"\0\0"):
            pass
        assert len(packet) <= 1232
        nonce = packet[3:8] + struct.pack("<Q", self.nodes[1])
        plain = AESCCM(self.keys[16:32]).decrypt(nonce, packet[8:], packet[:8]) if self.keys else packet[16:]
        self.is_new = packet[:8] not in self.seen
        self.seen.add(packet[:8])
        if plain[0] & 4 and self.is_new:
            self.ack, self.exchange, self.is_initiator = packet[4:8], struct.unpack("<H",
                                                                                    plain[2:4])[0], not plain[0] & 1
        return plain[1], plain[10 if plain[0] & 2 else 6:]

    def receive(self):
        while (message := self.next_message())[0] == ACK or not self.is_new:
            pass
        opcode, self.payload = message
        if opcode == STATUS_REPORT:
            self.acknowledge()
            if self.payload[6]:
                raise Refused(self.payload[6])
            return None
        if opcode == STATUS and decode(self.payload)[0]:
            self.acknowledge()
            raise Refused(decode(self.payload)[0])
        return decode(self.payload)

    def ask(self, protocol, opcode, content, begins=False):
        self.send(protocol, opcode, content, begins)
        return self.receive()

    def prove_passcode(self, passcode=PASSCODE):
        request = encode({1: os.urandom(32), 2: 1, 3: 0, 4: False})
        offer = self.ask(0, 0x20, request, True)
        context = digest(b"CHIP PAKE V1 Commissioning", request, self.payload)
        both = hashlib.pbkdf2_hmac("sha256", struct.pack("<I", passcode), offer[4][2], offer[4][1], 80)
        w0, w1 = (int.from_bytes(half, "big") % ORDER for half in (both[:40], both[40:]))
        key = new_key()
        share = packed(add(pair(point_of(key.public_key())), times(w0, M)))
        answer = self.ask(0, 0x22, {1: share})
        base = add(pair(answer[1]), times(ORDER - w0, N))
        parts = [context, b"", b"", packed(M), packed(N), share, answer[1],
                 packed(times(key.private_numbers().private_value, base)), packed(times(w1, base)),
                 w0.to_bytes(32, "big")]
        secret = digest(*(struct.pack("<Q", len(part)) + part for part in parts))
        self.ask(0, 0x24, {1: hmac.digest(hkdf(secret[:16], None, "ConfirmationKeys"), answer[1], "sha256")})
        self.peer_id, self.keys = offer[3], hkdf(secret[16:], None, "SessionKeys", 48)
        return self

    def greeting(self, authority):
        self.ephemeral, random = new_key(), os.urandom(32)
        where = random + authority.root_point + struct.pack("<QQ", authority.fabric, authority.DEVICE)
        return encode({1: random, 2: 1, 3: hmac.digest(authority.protection_key, where, "sha256"),
                       4: point_of(self.ephemeral.public_key())})

    def prove_certificate(self, authority, node=None, issuer=None, meanwhile=lambda: None, **claims):
        node, issuer = node or authority.ADMINISTRATOR, issuer or authority
        key, first = new_key(), self.greeting(authority)
        offer = self.ask(0, SIGMA1, first, True)
        history, secret = first + self.payload, self.ephemeral.exchange(ec.ECDH(), key_at(offer[3]))
        meanwhile()
        chain = {1: issuer.certify(key.public_key(), node, **claims), 2: issuer.intermediate}
        signature = raw(key.sign(encode({**chain, 3: point_of(self.ephemeral.public_key()), 4: offer[3]}), ECDSA))
        cipher = AESCCM(hkdf(secret, authority.protection_key + digest(history), "Sigma3"))
        third = encode({1: cipher.encrypt(b"NCASE_Sigma3N", encode({**chain, 3: signature}), None)})
        self.ask(0, 0x32, third)
        self.peer_id, self.nodes = offer[2], (node, authority.DEVICE)
        self.keys = hkdf(secret, authority.protection_key + digest(history, third), "SessionKeys", 48)
        return self

    def invoke(self, endpoint, cluster, command, *fields, timed=None, says_timed=None):
        """Gives the response's fields. One that is ... is left out."""
        if timed is not None:
            self.ask(1, TIMED, {0: timed}, True)
        data = {0: Path({0: endpoint, 1: cluster, 2: command}),
                1: {tag: each for tag, each in enumerate(fields) if each is not ...}}
        result = self.ask(1, INVOKE, {0: False, 1: timed is not None if says_timed is None else says_timed, 2: [data]},
                          timed is None)[1][0]
        self.acknowledge()
        if 1 in result and result[1][1][0]:
            raise Refused(*result[1][1].values())
        return result[0][1] if 0 in result else None

    def collect(self, chunk):
        """The values by their paths, of all of a report. Its events are left in `events`."""
        values, self.events = {}, []
        while True:
            for report in chunk.get(1, []):
                if 0 in report:
                    values[tuple(report[0][0].values())] = Refused(report[0][1][0])
                elif 5 in (path := report[1][1]):
                    values[path[2], path[3], path[4]].append(report[1][2])
                else:
                    values[path[2], path[3], path[4]] = report[1][2]
            self.events += [report[1] for report in chunk.get(2, [])]
            self.acknowledge() if chunk.get(4) else self.send(1, STATUS, {0: 0})
            if not chunk.get(3):
                return values
            chunk = self.receive()

    def read_all(self, *path, filtered=True, more=None):
        return self.collect(self.ask(1, READ, {0: [Path(zip((2, 3, 4), path))], 3: filtered, **(more or {})}, True))

    def read(self, *path, **options):
        if isinstance(value := self.read_all(*path, **options)[path], Refused):
            raise value
        return value

    def write(self, endpoint, cluster, attribute, value):
        """A list goes as an empty one and then its entries."""
        path = {2: endpoint, 3: cluster, 4: attribute}
        writes = [{1: Path(path), 2: [] if isinstance(value, list) else value}]
        writes += [{1: Path({**path, 5: None}), 2: entry} for entry in (value if isinstance(value, list) else [])]
        statuses = self.ask(1, WRITE, {0: False, 1: False, 2: writes}, True)[0]
        self.acknowledge()
        if failures := [each[1][0] for each in statuses if each[1][0]]:
            raise Refused(failures[0])

    def subscribe(self, *path, least=0, most=60, keeps=True):
        request = {0: keeps, 1: least, 2: most, 3: [Path(zip((2, 3, 4), path))], 4: [Path()], 7: True}
        values = self.collect(self.ask(1, SUBSCRIBE, request, True))
        self.receive()
        self.acknowledge()
        return values

    def report(self):
        return self.collect(self.receive())


def commissioning(connect, authority, passcode=PASSCODE):
    """Yields after each step, and last the administrator's session."""
    first = connect().prove_passcode(passcode)
    yield first
    yield first.invoke(0, COMMISSIONING, 0, 60, 1)
    request = x509.load_der_x509_csr(decode(first.invoke(0, CREDENTIALS, 4, os.urandom(32))[0])[1])
    assert request.is_signature_valid
    yield request
    yield first.invoke(0, CREDENTIALS, 11, authority.root)
    joined = first.invoke(0, CREDENTIALS, 6, authority.certify(request.public_key(), authority.DEVICE),
                          authority.intermediate, authority.epoch_key, authority.ADMINISTRATOR, 0xFFF1)
    assert joined[0] == 0, joined
    yield joined
    session = connect().prove_certificate(authority)
    yield session
    assert session.invoke(0, COMMISSIONING, 4)[0] == 0
    yield session


def commission(connect, authority, passcode=PASSCODE):
    return list(commissioning(connect, authority, passcode))[-1]
