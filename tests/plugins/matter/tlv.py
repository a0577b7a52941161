"""Matter's TLV. A dict is a structure, a list an array, and a Path a list with tags. Pairs keeps repeated tags."""
import struct


class Path(dict):
    pass


class Pairs(list):
    pass


def encode(value, tag=None):
    def start(kind):
        return bytes([kind]) if tag is None else bytes([0x20 | kind, tag])

    if value is None or isinstance(value, bool):
        return start({None: 0x14, False: 0x08, True: 0x09}[value])
    if isinstance(value, int):
        width = next(n for n in range(4) if value.bit_length() + (value < 0) <= 8 << n)
        return start(width if value < 0 else 4 + width) + value.to_bytes(1 << width, "little", signed=value < 0)
    if isinstance(value, (str, bytes)):
        data, kind = (value.encode(), 0x0C) if isinstance(value, str) else (value, 0x10)
        return start(kind + (len(data) > 255)) + len(data).to_bytes(1 + (len(data) > 255), "little") + data
    members = value.items() if isinstance(value, dict) else value if isinstance(value, Pairs) else (
        (None, item) for item in value)
    kind = 0x17 if isinstance(value, (Path, Pairs)) else 0x15 if isinstance(value, dict) else 0x16
    return start(kind) + b"".join(encode(item, key) for key, item in members) + b"\x18"


def read(data, at):
    """Gives the tag, the value, and where it ends."""
    kind, tag, at = data[at] & 0x1F, data[at + 1] if data[at] & 0x20 else None, at + 1 + (data[at] >> 5)
    end = at + (1 << (kind & 3))
    if kind < 8:
        return tag, int.from_bytes(data[at:end], "little", signed=kind < 4), end
    if kind == 0x0A:
        return tag, struct.unpack_from("<f", data, at)[0], at + 4
    if kind in (8, 9, 0x14):
        return tag, {8: False, 9: True, 0x14: None}[kind], at
    if kind < 0x14:
        content = data[end:end + int.from_bytes(data[at:end], "little")]
        return tag, content.decode() if kind < 0x10 else content, end + len(content)
    members = []
    while data[at] != 0x18:
        key, value, at = read(data, at)
        members.append((key, value))
    return tag, [value for _, value in members] if kind == 0x16 else dict(members), at + 1


def decode(data):
    return read(data, 0)[1]
