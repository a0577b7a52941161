"""Each block of the library against its timing table."""
import re

from running import PROJECT, ProgramTest

# A column is one call, 100 ms after the one before. The rows before the arrow are the inputs.
TABLES = {
    "SR(s, r, q)": "s 0 1 0 0 1 0 0 | r 0 0 0 1 1 0 1 -> q 0 1 1 0 1 1 0",
    "RS(s, r, q)": "s 0 5 0 0 1 0 1 | r 0 0 0 1 1 0 0 -> q 0 1 1 0 0 0 1",
    "HYST(x, 2, 4.5, q)": "x 3 4.4 4.5 3 2.1 2 4 -> q 0 0 1 1 1 0 0",
    "DEADBAND(x, 2, y)": "x 0 2 -2 2.5 -3 1 -> y 0 0 0 2.5 -3 0",
    "R_TRIG(x, q)": "x 1 1 0 2 3 0 -> q 1 0 0 1 0 0",
    "F_TRIG(x, q)": "x 0 1 0 0 1 0 -> q 0 0 1 0 0 1",
    "TP(x, 300, q)": "x 0 1 0 1 1 1 0 1 0 0 1 0 0 0 -> q 0 1 1 1 0 0 0 1 1 1 1 1 1 0",
    "TON_B(x, 250, q, et)": "x 0 1 1 0 1 1 1 1 1 0 -> q 0 0 0 0 0 0 0 1 1 0 | et 0 0 100 0 0 100 200 250 250 0",
    "TOF_B(x, 250, q, et)": "x 0 1 0 0 1 0 0 0 0 0 1 -> q 0 1 1 1 1 1 1 1 0 0 1 | et 0 0 0 100 0 0 100 200 250 250 0",
    "DEBOUNCE(x, 200, q)": "x 1 1 0 1 2 1 0 1 0 0 0 -> q 0 0 0 0 0 1 1 1 1 1 0",
    "ON_DELAY(x, 200, q)": "x 1 1 1 1 0 1 0 -> q 0 0 1 1 0 0 0",
    "OFF_DELAY(x, 200, q)": "x 0 1 0 0 0 1 0 1 -> q 0 1 1 1 0 1 1 1",
    "CTU(u, r, 2, q, cv)": "u 1 1 0 1 0 1 0 1 1 | r 0 0 0 0 0 0 0 1 0 -> q 0 0 0 1 1 1 1 0 0 | cv 1 1 1 2 2 3 3 0 0",
    "CTD(d, l, 2, q, cv)": "d 0 1 1 0 1 0 1 0 1 | l 0 1 0 0 0 0 0 0 0 -> q 1 0 0 0 0 0 1 1 1 | cv 0 2 2 2 1 1 0 0 0",
    "CTUD(u, d, r, l, 2, qu, qd, cv)": """u 0 1 0 1 0 1 0 0 1 1 0 | d 1 0 0 1 0 0 1 0 0 0 0 | r 0 0 0 0 0 0 0 1 0 0 0
        | l 0 0 0 0 0 0 0 1 1 0 0 -> qu 0 0 0 0 0 1 0 0 1 1 1 | qd 1 0 0 0 0 0 0 1 0 0 0 | cv 0 1 1 1 1 2 1 0 2 2 2""",
    "ONCE(x, q)": "x 0 1 1 0 1 -> q 0 1 0 0 0",
    "FAULT_LATCH(f, r, q)": "f 0 1 0 1 0 0 0 0 | r 0 0 0 1 1 0 1 0 -> q 0 1 1 1 1 1 0 0",
}

# From Thursday 00:00 UTC. The first column of a table is from a run of its own, whose clock is not valid.
MOMENTS = ["0d 07:29:59", "0d 07:30:00", "0d 07:30:59", "0d 22:00:00", "1d 00:00:00", "1d 07:30:30", "2d 07:30:00",
           "3d 23:59:59", "4d 07:30:01"]
TIME_TABLES = {
    "TIME_OK(q)": "0 | 1 1 1 1 1 1 1 1 1",
    "SECONDS_OF_DAY_UTC(q)": "-1 | 26999 27000 27059 79200 0 27030 27000 86399 27001",
    "MINUTES_OF_DAY_UTC(q)": "-1 | 449 450 450 1320 0 450 450 1439 450",
    "HOUR_UTC(q)": "-1 | 7 7 7 22 0 7 7 23 7",
    "MIN_UTC(q)": "-1 | 29 30 30 0 0 30 30 59 30",
    "TIME_WINDOW_UTC(7, 30, 22, 0, q)": "0 | 0 1 1 0 0 1 1 0 1",
    "TIME_WINDOW_UTC(22, 0, 7, 30, q)": "0 | 1 0 0 1 1 0 0 1 0",
    "TIME_WINDOW_UTC(7, 30, 7, 30, q)": "0 | 0 0 0 0 0 0 0 0 0",
    "DOW_IN(0x49, q)": "0 | 1 1 1 1 0 0 0 1 1",
    "WEEKLY_UTC(0x48, 22, 0, 7, 30, q)": "0 | 1 0 0 1 0 0 0 1 0",
    "AT_TIME_UTC(7, 30, q)": "0 | 0 1 0 0 0 1 1 0 1",
    "SCHEDULED_UTC(0x1f, 7, 30, q)": "0 | 0 1 0 0 0 1 0 0 1",
}


def rows(text):
    return {row.split()[0]: row.split()[1:] for row in text.split("|")}


def milliseconds(moment):
    days, hours, minutes, seconds = map(int, re.findall(r"\d+", moment))
    return (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000


class BlockTest(ProgramTest):
    def run_steps(self, body, steps, *options):
        """Each step is a time, and what is assigned before the body runs."""
        source = "".join(f'after({time}) {{ {text} trigger("scan"); }}\n' for time, text in steps)
        script = self.write("p.ems", source + f'ontrigger("scan") {{ {body} }}')
        return self.mote("run", script, "--virtual-time", *options)

    def test_plc_blocks(self):
        for call, table in TABLES.items():
            with self.subTest(call):
                inputs, outputs = map(rows, table.split("->"))
                # An output is never read, so what it held must not matter.
                steps = [(100 * (index + 1), "".join(f"{name} = {value};" for name, value in zip(inputs, column))
                          + "".join(f"{name} = 99;" for name in outputs))
                         for index, column in enumerate(zip(*inputs.values(), strict=True))]
                printed = self.run_steps(f"{call}; logn(" + ', " ", '.join(outputs) + ");", steps)
                self.assertEqual(printed, [" ".join(column) for column in zip(*outputs.values(), strict=True)])

    def test_time_blocks(self):
        self.environment["TZ"] = "<+02>-2"
        for call, table in TIME_TABLES.items():
            with self.subTest(call):
                body = f"{call}; logn(q);"
                invalid = self.run_steps(body, [(0, "")], "--at", "2019-12-26T09:30:00")
                valid = self.run_steps(body, [(milliseconds(at), "") for at in MOMENTS], "--at", "2026-01-15T02:00:00")
                self.assertEqual(" ".join([*invalid, "|", *valid]), table)

    def test_every_block_has_a_table(self):
        library = "".join(path.read_text() for path in (PROJECT / "compiler/microscript").glob("*.ems"))
        self.assertEqual(set(re.findall(r"^macro (\w+)", library, re.M)),
                         {call.split("(")[0] for call in [*TABLES, *TIME_TABLES]})

    def test_local_time_is_not_utc(self):
        self.environment["TZ"] = "<+02>-2"
        body = 'HOUR_UTC(h); logn(h, " ", hour(), ":", min(), " ", dow());'
        self.assertEqual(self.run_steps(body, [(0, "")], "--at", "2026-01-19T01:05:00"), ["23 1:5 0"])
        self.assertEqual(self.run_steps(body, [(0, "")], "--at", "2019-01-19T01:05:00"), ["-1 1:5 -1"])

    def test_timers_outlast_the_wrap_of_the_clock(self):
        body = 'ON_DELAY(1, 500, a); OFF_DELAY(first, 500, b); TP(1, 500, c); logn(a, b, c, ton("t", 1, 500));'
        source = f"first = 1; every(1000000000) {{ {body} first = 0; }}"
        printed = self.mote("run", self.write("p.ems", source), "--virtual-time", "--for", "70d")
        self.assertEqual(printed, ["0110", "1101", "1001", "1001", "1001", "1001"])
