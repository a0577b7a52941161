"""Inputs for the fuzzer to start from. homekit_fuzzer.cpp tells their form."""
from hap import ENCRYPTED, IDENTIFIER, METHOD, PERMISSIONS, PROOF, PUBLIC_KEY, STATE, http, pack

TLV, DESCRIPTOR, FRAMES, STRANGER, OWNER, OWNER_ITEMS, STRANGER_ITEMS, WRITE = range(8)
WRITES = b'{"characteristics":[{"aid":2,"iid":13,"value":5,"ev":true},{"aid":2,"iid":10,"value":true}],"pid":-1}'


def seeds():
    key = bytes(range(32))
    inputs = [
        [(TLV, pack({STATE: 1, PUBLIC_KEY: bytes(300)}))],
        [(DESCRIPTOR, b">h 031-45-154\n;a\nLamp,5,0,a,,,d\nRoom,10,3,t\n#")],
        [(FRAMES, b"\2\0" + bytes(18))],
        [(STRANGER, b"POST /identify HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1;a\r\nb\r\n0\r\nC: d\r\n\r\n")],
        [(STRANGER, http("POST", "/pair-setup", pack({STATE: 1, METHOD: 0}))),
         (STRANGER, http("POST", "/pair-setup", pack({STATE: 3, PUBLIC_KEY: b"\2", PROOF: bytes(64)})))],
        [(STRANGER_ITEMS, pack({STATE: 1, PUBLIC_KEY: key})), (STRANGER_ITEMS, pack({STATE: 3, ENCRYPTED: key}))],
        [(OWNER, http("GET", "/characteristics?id=2.10,1.2,3.10&meta=1&perms=1&type=1&ev=1")),
         (OWNER, http("GET", "/accessories"))],
        [(OWNER, http("PUT", "/prepare", {"ttl": 5000, "pid": -1})), (WRITE, WRITES), (WRITE, WRITES)],
        [(OWNER_ITEMS, pack({STATE: 1, METHOD: 3, IDENTIFIER: b"guest", PUBLIC_KEY: key, PERMISSIONS: 0})),
         (OWNER_ITEMS, pack({STATE: 1, METHOD: 5})), (OWNER_ITEMS, pack({STATE: 1, METHOD: 4, IDENTIFIER: b"owner"})),
         (STRANGER, http("POST", "/identify"))]]
    return [b"".join(bytes([kind]) + len(piece).to_bytes(2, "little") + piece for kind, piece in pieces)
            for pieces in inputs]
