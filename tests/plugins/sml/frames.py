"""Meters' frames, built here from their standards with nothing of the pack's."""
import binascii
import struct

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

ESCAPE = b"\x1b" * 4
KEY = bytes(range(16))
AUTHENTICATION_KEY = bytes(range(16, 32))


def reflected(data, polynomial, crc):
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (polynomial if crc & 1 else 0)
    return crc


def x25(data):
    return (reflected(data, 0x8408, 0xFFFF) ^ 0xFFFF).to_bytes(2, "little")


def kermit(data, order="little"):
    return reflected(data, 0x8408, 0).to_bytes(2, order)


def head(kind, length):
    own = int(kind != 7)
    if length + own < 16:
        return bytes([kind << 4 | length + own])
    return bytes([0x80 | kind << 4 | (length + 2 * own) >> 4, (length + 2 * own) & 15])


def integer(value, size=4, signed=True):
    return head(5 if signed else 6, size) + value.to_bytes(size, "big", signed=signed)


def octets(data):
    return head(0, len(data)) + data


def reading(code, value, scaler=0, unit=27, status=b"\1", time=b"\1"):
    """`code` is C.D.E, and `value` an element or a number."""
    name = bytes([1, 0, *map(int, code.split(".")), 255])
    value = value if isinstance(value, bytes) else integer(value)
    return b"\x77" + octets(name) + status + time + integer(unit, 1, False) + integer(scaler, 1) + value + b"\1"


def sml(*readings, crc=x25, message_crc=None, time=b"\1"):
    body = b"\x77\x07\xff\xff\xff\xff\xff\xff\2S\1" + time + head(7, len(readings)) + b"".join(readings) + b"\1\1"
    message = b"\x76\2\1\x62\0\x62\0\x72\x63\7\1" + body
    message = (message + (message_crc or b"\x63" + crc(message)) + b"\0").replace(ESCAPE, ESCAPE * 2)
    pads = -len(message) % 4
    frame = ESCAPE + b"\1\1\1\1" + message + bytes(pads) + ESCAPE + bytes([0x1A, pads])
    return frame + crc(frame)


def p1(*lines, is_x25=False):
    text = "".join(f"{line}\r\n" for line in ["/ABC5 meter", "", *lines]).encode() + b"!"
    return text + b"%04X\r\n" % (int.from_bytes(x25(text), "little") if is_x25 else reflected(text, 0xA001, 0))


def modbus(digits):
    data = bytes.fromhex(digits)
    return data + reflected(data, 0xA001, 0xFFFF).to_bytes(2, "little")


def kamstrup(digits, start=b"\x40"):
    data = bytes.fromhex(digits)
    data += binascii.crc_hqx(data, 0).to_bytes(2, "big")
    escaped = (bytes([0x1B, byte ^ 255] if byte in b"\x80\x40\r\6\x1b" else [byte]) for byte in data)
    return start + b"".join(escaped) + b"\r"


def ebus_part(digits):
    def escaped(data):
        return data.replace(b"\xa9", b"\xa9\0").replace(b"\xaa", b"\xa9\1")

    crc = 0
    for byte in (data := escaped(bytes.fromhex(digits))):
        for _ in range(8):
            crc = (crc << 1 ^ (0x9B if crc & 0x80 else 0)) & 255
        crc ^= byte
    return data + escaped(bytes([crc]))


def vbus(payload):
    def checked(data):
        return data + bytes([0x7F - sum(data) & 0x7F])

    groups = [payload[at:at + 4] for at in range(0, len(payload), 4)]
    return b"\xaa" + checked(bytes.fromhex("10002142100001") + bytes([len(groups)])) + b"".join(
        checked(bytes([*(byte & 127 for byte in group), sum(byte >> 7 << at for at, byte in enumerate(group))]))
        for group in groups)


def notification(body, time=b"\x0c" + bytes(12)):
    return b"\x0f\x80\0\0\1" + time + body


def cosem(*values):
    """A structure of an OBIS code and a number for each of 1.8.0, 2.8.0 and so on."""
    return bytes([2, 2 * len(values)]) + b"".join(b"\x09\6\1\0%c\x08\0\xff\6" % kind + value.to_bytes(4, "big")
                                                  for kind, value in enumerate(values, 1))


def length(count):
    return bytes([count]) if count < 128 else bytes([0x81, count]) if count < 256 else struct.pack(">BH", 0x82, count)


def ciphered(plain, security=0x20, key=KEY, counter=1, length=length):
    """By python-cryptography."""
    title, counter = b"MOT12345", counter.to_bytes(4, "big")
    cipher = Cipher(algorithms.AES(key), modes.GCM(title + counter)).encryptor()
    cipher.authenticate_additional_data(bytes([security]) + AUTHENTICATION_KEY + (b"" if security & 0x20 else plain))
    content = (cipher.update(plain) if security & 0x20 else plain) + cipher.finalize()
    secured = bytes([security]) + counter + content + (cipher.tag[:12] if security & 0x10 else b"")
    return b"\xdb\x08" + title + length(len(secured)) + secured


def hdlc(data, is_last=True):
    start = struct.pack(">H", (0xA000 if is_last else 0xA800) | len(data) + 10) + b"\xcf\2\x23\x13"
    frame = start + x25(start) + data
    return b"\x7e" + frame + x25(frame) + b"\x7e"


def mbus(message, size=245):
    parts = [message[at:at + size] for at in range(0, len(message), size)]
    fields = [bytes([0x53, 0xFF, number | (number == len(parts) - 1) << 4, 1, 0x67]) + part
              for number, part in enumerate(parts)]
    return b"".join(bytes([0x68, len(part) & 255, len(part) & 255, 0x68, *part, sum(part) & 255, 0x16])
                    for part in fields)
