"""Inputs for the fuzz target to start from."""
import struct

from authority import Authority
from tlv import Path, encode


def piece(layer, content):
    return struct.pack("<BH", layer + 40, len(content)) + content


def message(opcode, content, protocol=1):
    return struct.pack("<BBHH", 5, opcode, 1, protocol) + encode(content)


def command(endpoint, cluster, number, *fields):
    data = {0: Path({0: endpoint, 1: cluster, 2: number}), 1: dict(enumerate(fields))}
    return piece(3, struct.pack("<BBHH", 5, 8, cluster + 16 * number, 1) + encode({0: False, 1: False, 2: [data]}))


def write(cluster, attribute, value, endpoint=0):
    return piece(3, message(6, {0: False, 1: False, 2: [{1: Path({2: endpoint, 3: cluster, 4: attribute}), 2: value}]}))


def unsecured(counter, opcode, content):
    return piece(2, struct.pack("<BHBIQ", 4, 0, 0, counter, 9) + message(opcode, content, 0))


def seeds():
    authority, fine = Authority(), piece(3, message(1, {0: 0}))
    lit = command(1, 6, 1)
    yield from (piece(layer, each) for layer in (0, 1)
                for each in (authority.root, authority.certify(authority.key.public_key(), 1, [1])))
    yield unsecured(1, 0x20, {1: bytes(32), 2: 1, 3: 0, 4: False, 5: {1: 500}}) + unsecured(2, 0x22,
                                                                                            {1: authority.root_point})
    yield unsecured(1, 0x30, {1: bytes(32), 2: 1, 3: bytes(32), 4: authority.root_point})
    yield piece(3, message(2, {0: [Path({2: 0})], 1: [Path()], 2: [{1: 0}], 3: False,
                               4: [{0: Path({1: 0, 2: 40}), 1: 0}]})) + fine * 3
    yield piece(3,
                message(3, {0: False, 1: 0, 2: 1, 3: [Path({2: 1, 3: 6})], 4: [Path()], 7: True})) + fine + lit + fine
    yield piece(3, message(10, {0: 999})) + piece(3, message(8, {0: False, 1: True, 2: [
        {0: Path({0: 0, 1: 0x3C, 2: 0}),
         1: {0: 180, 1: bytes(32) + authority.root_point, 2: 1, 3: 1000, 4: bytes(16)}}]}))
    yield write(0x1F, 0, [{1: 5, 2: 2, 3: [1], 4: [{0: 6, 1: None, 2: None}]}]) + write(0x28, 5, "a") + write(0x202, 2,
                                                                                                              50, 1)
    yield write(0x3F, 0, [{1: 7, 2: 3}]) + command(1, 4, 0, 7) + command(1, 0x62, 4, 7, 1) + command(1, 0x62, 5, 7, 1)
    yield command(1, 0x62, 0, 0, 1, 9, "", [{0: 8, 1: [{0: 0, 1: 9}]}]) + command(1, 0x62, 0x40, 0, 0, 1, 0, 2)
    yield command(0, 0x3F, 0, {0: 3, 1: 0, 2: bytes(16), 3: 1}) + command(0, 0x3F, 1, 3) + command(0, 0x3E, 10, 1)
    yield command(0, 0x30, 0, 9, 0) + command(0, 0x3E, 4, bytes(32)) + command(0, 0x3E, 11, authority.root) + command(
        0, 0x3E, 6, authority.root, b"", bytes(16), 1, 1)
    for cluster, numbers in (8, range(8)), (0x300, [*range(11), 0x4B, 0x4C]), (6, [0x42]), (0x102, [5]):
        yield from (lit + command(1, cluster, number, 1, 3, 2, 1, 1) for number in numbers)
