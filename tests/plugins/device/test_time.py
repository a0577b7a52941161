"""Time zones, daylight saving, and the sun."""
import datetime
import zoneinfo

from running import ProgramTest


class TimeTest(ProgramTest):
    def after(self, commands, body, at):
        source = f'char t[200];\nint main() {{ tasmCmd("Backlog2 {commands}", t); delay(1000); {body} return 0; }}'
        return self.run_program(source, "--virtual-time", f"--at={at}")

    def test_rules_agree_with_the_zone_database_at_every_hour_of_a_year(self):
        body = ('for (int i = 0; i < 8760; i++) { sprintf(t, "%d %d:%d", tasm_day, tasm_hour, tasm_minute); print(t); '
                'print(""); delay(3600000); }')
        start = datetime.datetime(2027, 1, 1, tzinfo=datetime.timezone.utc)
        for zone, commands in [("Europe/Berlin", "Timezone 99"),
                               ("America/New_York", "Timezone 99;TimeStd 0,1,11,1,2,-300;TimeDst 0,2,3,1,2,-240"),
                               ("Australia/Sydney", "Timezone 99;TimeStd 1,1,4,1,3,600;TimeDst 1,1,10,1,2,660"),
                               ("Asia/Kolkata", "Timezone +5:30")]:
            with self.subTest(zone):
                printed = self.after(commands, body, "2027-01-01T00:00:00")
                self.assertEqual(len(printed), 8760)
                for hour, line in enumerate(printed):
                    local = (start + datetime.timedelta(hours=hour)).astimezone(zoneinfo.ZoneInfo(zone))
                    self.assertEqual(line, f"{local.day} {local.hour}:{local.minute}", local)

    def test_the_zone_is_the_systems_until_it_is_set_and_counts_for_other_packs(self):
        self.environment["TZ"] = "Asia/Tokyo"
        body = 'timeStamp(t); print(t); print("");'
        self.assertEqual(self.after("Var1", body, "2026-06-01T09:00:00"), ["2026-06-01T09:00:01"])
        self.assertEqual(self.after("Timezone -2", body, "2026-06-01T09:00:00"), ["2026-05-31T22:00:01"])

    def test_status_gives_the_changes(self):
        body = 'tasmCmd("Status 7", t); print(t);'
        self.assertIn('"UTC":"2025-07-09T06:15:01Z","Local":"2025-07-09T08:15:01","StartDST":"2025-03-30T02:00:00",'
                      '"EndDST":"2025-10-26T03:00:00","Timezone":99',
                      self.after("Timezone 99", body, "2025-07-09T06:15:00")[0])

    def test_the_sun(self):
        for place, zone, day, rise, set_ in [("52.52, 13.405", "2", "06-21", (4, 43), (21, 33)),
                                             ("52.52, 13.405", "1", "12-21", (8, 15), (15, 54)),
                                             ("-33.87, 151.21", "11", "12-21", (5, 41), (20, 5)),
                                             ("69.65, 18.96", "2", "06-21", (0, 0), (23, 59))]:
            with self.subTest(place):
                latitude, longitude = place.split(", ")
                body = f"tasm_lat = {latitude}; tasm_lon = {longitude}; print(tasm_sunrise); print(tasm_sunset);"
                printed = self.after(f"Timezone {zone}", body, f"2026-{day}T10:00:00")
                for line, (hour, minute) in zip(printed, [rise, set_], strict=True):
                    self.assertAlmostEqual(int(line), hour * 60 + minute, delta=2)
