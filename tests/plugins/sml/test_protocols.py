"""Each protocol's values, and its known oddities."""
import struct

from frames import (AUTHENTICATION_KEY, ESCAPE, KEY, ciphered, cosem, ebus_part, hdlc, integer, kamstrup, kermit, mbus,
                    modbus, notification, octets, p1, reading, sml, vbus)
from meters import MeterTest

SML, TEXT, RAW = "s,0,9600,M", "o,0,9600,M", "r,0,9600,M"
POWER, TOTAL = "77070100100700ff@1", "77070100010800ff@1"
KEYS = f"1,=so4,{KEY.hex()}", f"1,=so5,{AUTHENTICATION_KEY.hex()}"


class SmlTest(MeterTest):
    def test_every_width_and_scaler(self):
        frame = sml(*[reading(f"{size}.7.0", integer(-5, size)) for size in range(1, 9)],
                    reading("9.7.0", integer(0xFB, 1, False), 2), reading("10.7.0", 12345678, -4),
                    reading("11.7.0", integer(123456789012345, 8, False), -1), reading("12.7.0", b"\x42\1"))
        self.assertEqual(self.read(SML, "  ".join(f"77070100{kind:02X}0700FF@1" for kind in range(1, 13)), frame),
                         "-5 " * 8 + "25100 1234.5678 12345678901234.5 1")

    def test_a_capture_that_starts_and_ends_in_a_frame_and_has_lost_bytes(self):
        first, second = sml(reading("16.7.0", 1)), sml(reading("16.7.0", 2))
        self.assertEqual(self.read(SML, POWER, second[9:] + first + second[:40] + second[43:] + second[:-1]), "1")
        self.assertEqual([self.status[key] for key in ["State", "Good", "Bad"]], ["ok", 1, 1])
        self.assertEqual((self.read(SML, POWER, first[:-8] * 8), self.sensor), ("-", {}))

    def test_two_signed_bytes_are_unsigned_only_with_the_option(self):
        frame = sml(reading("16.7.0", b"\x53\x8b\x28", -2), reading("1.8.0", b"\x53\x8b\x28", -1))
        self.assertEqual(self.read(SML, f"{POWER}  {TOTAL}", frame), "-299.12 -2991.2")
        self.assertEqual(self.read(SML, f"{POWER}  {TOTAL}", frame, "1,=so2,1"), "356.24 -2991.2")

    def test_the_direction_is_in_the_status_of_another_reading(self):
        for status, power in [("630120", "-126"), ("630100", "126"), ("6500000800", "-126"), ("6500000020", "126")]:
            frame = sml(reading("16.7.0", 126), reading("1.8.0", 7, status=bytes.fromhex(status)))
            self.assertEqual(self.read(SML, f"{POWER}  {TOTAL}", frame, "1,=so1,00010800,63,5,65,11,00100700"),
                             f"{power} 7")

    def test_odd_times_a_long_list_and_an_absent_value(self):
        frame = sml(*[reading(f"{kind}.9.0", kind) for kind in range(20)], reading("16.7.0", b"\1"),
                    reading("1.8.0", 9, time=b"\x72\x62\1\x65\0\0\0\1"), reading("2.8.0", 8, time=integer(5, 4, False)),
                    time=integer(5, 4, False))
        self.assertEqual(self.read(SML, f"{POWER}  {TOTAL}  77070100020800ff@1", frame), "- 9 8")
        self.assertEqual(self.sensor, {"M": {"v1": 9, "v2": 8}})

    def test_other_crcs(self):
        for keywords in [{"crc": kermit}, {"crc": lambda data: kermit(data, "big")}, {"message_crc": b"\x62\x11"}]:
            self.assertEqual(self.read(SML, POWER, sml(reading("16.7.0", 5), **keywords), "1,=soC,1024,15"), "5")

    def test_an_odd_structure_counts_only_when_it_is_the_meters_way(self):
        frame = sml(reading("16.7.0", 5) + b"\1\1")
        self.assertEqual([self.read(SML, POWER, frame * count) for count in (1, 2)], ["-", "5"])

    def test_texts_and_escapes(self):
        values = [b"\x0a\1" + ESCAPE + b"\1\1\1\1", b'E"M\xfc', b"\0\0\0\7\0\0\1\0", bytes(48)]
        frame = sml(*[reading(f"96.1.{index}", octets(value)) for index, value in enumerate(values)],
                    reading("1.8.0", 4))
        self.read(SML, "77070100600100ff@#  77070100600101ff@#x  77070100600102ff@#  77070100600103ff@#  "
                       "77070100010800ff@#  77070100600100ff@1", frame)
        self.assertEqual(list(self.sensor["M"].values()), ["0a011b1b1b1b01010101", 'E"Mü', "7-256", "00" * 48, "4"])


class TextTest(MeterTest):
    def test_fields_and_selectors(self):
        lines = ["1-0:1.8.0*255(0042.5*kWh)", "1-0:21.8.0*255(9*kWh)", "0-1:24.2.3(210117125004W)(01524.450*m3)(-3)",
                 "0.0.0(1ABC 7)", "2.8.0(*kWh)", "L 1;2,5;3", "3.8.0(12", "1.3.8.0(5)"]
        stream = bytes(byte | 0x80 for byte in "\r\n".join([*lines, ""]).encode())
        self.assertEqual(self.read(TEXT, "1.8.0*255(@1  24.2.3(@(1  24.2.3(@(2:1  24.2.3(@(0:1  0.0.0(@#)  2.8.0(@1  "
                                         "L @s;2:1  L @s,1:1  3.8.0(@1", stream),
                         "42.5 1524.45 -3 210117125004 1ABC 7 - 3 5 -")
        self.assertEqual(self.read(TEXT, "1.8.0*255(@1  0.0.0(@#)", stream, "1,=so2,2"), "- 1ABC 7")

    def test_telegrams_count_whole_once_they_have_a_crc(self):
        for is_x25 in False, True:
            first, second, third = (p1(f"1.8.0({value})", is_x25=is_x25) for value in (1, 2, 3))
            self.assertEqual(self.read(TEXT, "1.8.0(@1", first[:-7]), "1")
            stream = first + second + third.replace(b"(3", b"(9") + third[:-7]
            self.assertEqual(self.read(TEXT, "1.8.0(@1", stream), "2")
            self.assertEqual(self.status["Bad"], 1)


class PatternsTest(MeterTest):
    def test_every_token(self):
        data = bytes.fromhex("8182838485868788")
        orders = {"uu": "a", "ss": "a", "UUuu": "ab", "SSss": "ab", "uuUU": "ba", "ssSS": "ba", "UUuuUUuu": "abcd",
                  "U32": "abcd", "SSssSSss": "abcd", "S32": "abcd", "UUuuUUuus": "cdab", "S32s": "cdab", "u32": "badc",
                  "uuUUuuUU": "badc", "ssSSssSS": "badc", "s32": "badc", "u32s": "dcba", "ssSSssSSs": "dcba",
                  "U64": "abcdefgh", "u64": "badcfehg"}
        values = self.read(RAW, "  ".join(f"A5{token}@1" for token in orders), b"\xa5" + data).split()
        self.assertEqual(list(map(float, values)), [
            float(int.from_bytes(bytes(data[ord(place) - 97] for place in order), "big", signed=token[0] in "sS"))
            for token, order in orders.items()])

    def test_floats_skips_bits_and_bcd(self):
        stream = bytes.fromhex("A1 42F6E979 A2 E97942F6 A3 79E9F642 A4 7FC00000 A5 563412F0 A6 0A00 "
                               "A7 010203040506 A8 01")
        self.assertEqual(self.read(RAW, "A1ffffffff@1  A2FFffFFff@1  A3FFFFFFFF@1  A4ffffffff@1  A5bcd6@1  A5bcd8@1  "
                                        "A5bcd3@1  A6bcd4@1  A7xxx02uuuu@1  A7x4uu@b2:1  A7x4uu@b1:1  "
                                        "A7U32ss@1  A8UUuu@1", stream),
                         "123.456 123.456 123.456 - 123456 -123456 456 - 5 1 0 5 -")

    def test_searches_and_typed_values(self):
        stream = bytes.fromhex("010800FF 06 00000100 020800FF 10 FFFE 030801FF 14 FFFFFFFFFFFFFFFD "
                               "6001 0A 02 4142 77 09")
        self.assertEqual(self.read(RAW, "pm(1.8.0)@1  pm(h020800FF)@1  pm(.3.8.1)@1  pm(h6001)@#  0208pm(r77)uu@1",
                                   stream), "256 -2 -3 AB 9")

    def test_a_block_is_matched_from_its_first_byte(self):
        self.assertEqual(self.read("R,0,9600,M", "01uu@1  02uu@1", b"\1\2\3", "1,=so6,50"), "2 -")

    def test_kamstrup(self):
        reply = kamstrup("3F10 003C 020443 00001B40 0056 250281 0D06 007B 300400 0003D113")
        self.assertEqual(self.read("kN2,0,1200,M,1,10,3F1001003C",
                                   "3F10003Ckstr@i0:1000  3F10x08xx0056kstr@i0:1  3F10x15xx007Bkstr@#", reply),
                         "6.976 -33340 31.01.25")

    def test_ebus(self):
        question, answer = ebus_part("1008B509 02 AAA9"), ebus_part("02 F6FF")
        self.assertEqual(self.read("e,0,2400,M", "xxxxB50902AAuu@1  xxxxB509x6ssSS@1",
                                   b"\xaa\xaa" + question + b"\0" + answer + b"\0\xaa"), "169 -10")
        self.assertEqual(self.read("e,0,2400,M", "xxxxB50902AAuu@1  xxxxB509x6ssSS@1",
                                   b"\xaa" + question + b"\0" + answer.replace(b"\xf6", b"\xf7") + b"\0\xaa"), "169 -")

    def test_vbus(self):
        packet = bytearray(vbus(struct.pack("<hHIHBb", -205, 0x8081, 0xF0000001, 605, 0x82, -2) + bytes(4)))
        packet[-2] ^= 1
        tokens = ("vo0sw@10 vo2uw@1 vo4ul@1 vo8ut@# vo10ub@b7:1 vo11sb@1 vo3uw@1 vswl@1 vuwh@1 x6vul@1 "
                  "x12vub2@1 vo12ub@1")
        self.assertEqual(self.read("v,0,9600,M", "  ".join(packet[:10].hex() + token for token in tokens.split()),
                                   bytes(packet)),
                         "-20.5 32897 4026531841 10:05 1 -2 384 -205 32897 4026531841 130 -")


class DlmsTest(MeterTest):
    def test_every_layer(self):
        plain = notification(cosem(*range(7, 37)))
        message = ciphered(plain)
        blocks = [b"\xe6\xe7\0\xe0%c\0%c\0\0%c" % (0x80 * (at >= 400), at // 100 + 1, len(message[at:at + 100])) +
                  message[at:at + 100] for at in range(0, len(message), 100)]
        short = notification(cosem(*range(7, 17)))
        for name, stream, options in [
                ("bare", message, []), ("tagged", ciphered(plain, 0x30), KEYS[1:]),
                ("unchecked", ciphered(plain, 0x30), []),
                ("signed", ciphered(plain, 0x10), KEYS[1:]), ("hdlc", hdlc(b"\xe6\xe7\0" + message), []),
                ("segments", hdlc(b"\xe6\xe7\0" + message[:99], False)[:-1] + hdlc(message[99:]), []),
                ("mbus", mbus(message), []), ("long mbus", mbus(message, 252), []),
                ("blocks", b"".join(map(hdlc, blocks)), []), ("in the clear", hdlc(b"\xe6\xe7\0" + plain), []),
                ("unframed", plain, []), ("two-byte length", ciphered(short), []),
                ("one-byte length", ciphered(short, length=lambda count: bytes([count])), ["1,=soA,1"]),
                *[(time, ciphered(notification(cosem(7, 8), time)), [])
                  for time in [b"\0", b"\x19" + bytes(12), b"\x09\x0c" + bytes(12)]]]:
            with self.subTest(name):
                self.assertEqual(self.read(RAW, "02x10U32@1  pm(2.8.0)@1", stream, KEYS[0], *options), "7 8")

    def test_an_encrypted_telegram(self):
        for kind in RAW, TEXT:
            self.assertEqual(self.read(kind, "1-0:1.8.0(@1", ciphered(p1("1-0:1.8.0(4.5*kWh)"), 0x30), KEYS[0]), "4.5")

    def test_a_wrong_key_gives_no_value_and_is_named(self):
        stream = b"".join(mbus(ciphered(notification(cosem(7)), key=bytes(16), counter=count)) for count in range(1500))
        self.assertEqual(self.read("r,0,921600,M", "uu@1", stream, KEYS[0], seconds=6), "-")
        self.assertEqual([self.status[key] for key in ["State", "Good", "Bad"]], ["wrong key", 0, 1500])
        self.assert_logged("meter 1: wrong key")
        self.assertNotIn(KEY.hex(), self.log)
        tagged = ciphered(notification(cosem(7)), 0x30)
        self.assertEqual(self.read(RAW, "uu@1", tagged, KEYS[0], "1,=so5," + "0" * 32), "-")
        self.assertEqual(self.status["State"], "wrong key")


class StatusTest(MeterTest):
    def test_troubles_are_told_apart(self):
        good = sml(reading("16.7.0", 1))
        for stream, seconds, state in [(b"", 4, "waiting"), (b"", 40, "silent"), (b"\xf8\x80\0" * 900, 6, "noise"),
                                       (good[:-1] + b"\0", 6, "damaged"), (sml(reading("1.8.0", 1)), 6, "no match"),
                                       (good, 6, "ok"), (good, 40, "silent")]:
            self.read(SML, POWER, stream, seconds=seconds)
            self.assertEqual((self.status["State"], self.status["Bytes"]), (state, len(stream)))
            self.assertEqual(self.log.count(f"meter 1: {state}"), state not in ["ok", "waiting"], state)
        self.read(TEXT, "1.8.0(@1", bytes(range(256)) * 9, seconds=6)
        self.assertEqual(self.status["State"], "noise")
        self.read("m,0,9600,M,1,10,07040010", "070404uu@i0:1", modbus("078402"), seconds=1)
        self.assertEqual(self.status["State"], "refused")
