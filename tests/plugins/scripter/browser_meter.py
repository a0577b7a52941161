"""Scripts' pages in Chromium, and the example of a meter from end to end."""
import json

from browsing import PHONE, BrowserTest
from running import PROJECT, SECONDS, wait_until
from selenium.webdriver.common.keys import Keys
from servers import Broker, free_port, is_listening

EXAMPLE = PROJECT / "examples/scripter-meter/meter.tas"
ALL = Keys.CONTROL + "a" + Keys.NULL

CONTROLS = """>D
a=0
b=1
c=0
d=2
e=1
pin=4
n=1.5
u="old"
runs=0
M:v=0 3
>B
v={1 2 3}
>C
runs+=1
#press
print pressed
>W
Runs{m}%0runs%
bu(a "A is on" "A is off")bu(_press "Press" "Press")
ck(c "Check %0runs%")
rb(e "Kind" "One" "Two")
pd(pin "Pin" "#g")
tx(u "Name")
>w Settings
<style>
.panel{
background:#f0f0f0;
}
</style>
so(16)
<div class=panel>
<h2>Standing</h2>
Alone
ck(a "")
</div>
bu(b "B is on" "B is off")
pd(d "List" 200 "x" "y" "z")
nm(0 9 0.1 n "Number" 100 2)
$<button id=own onclick="seva(7,'c')">Own</button>
$<div style="margin-left:-30px"><div id="chart1" style="width:600px"></div></div>
$gc(lt v "Time" "Value" "cnth95/4" "")
$var options={title:'Own options',colors:['#d33']};window.table=data; // a comment
$gc(e)
$gc(p v "Part" "Share" "a|b|c" "Pie")
$gc(b v v "Part" "One" "Two" "cnt1" "Bars")
"""


class ScriptTest(BrowserTest):
    def await_value(self, name, value):
        wait_until(lambda: self.command(f"Script?{name}")["script"][name] == value, f"{name} to be {value}")

    def await_charts(self, count):
        wait_until(lambda: self.script("return document.querySelectorAll('[id^=chart] canvas').length") == count,
                   "charts")

    def run_meter(self, broker, start, reading, power):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.write("s.yaml", f"""
            packs:
              device: {{topic: meter, teleperiod: 10s, relays: [17]}}
              net: {{mqtt: {{host: 127.0.0.1, port: {broker.port}}}}}
              web: {{listen: "127.0.0.1:{self.port}"}}
            given: {{meter: {{1: {{1.8.0: {reading} kWh, 16.7.0: {power} W}}}}}}
            never: {{variable: {{today: 13..}}}}
            for: 10m""")
        with open(self.folder / "log", "a") as log:
            process = self.start("run", EXAMPLE, "--scenario", "s.yaml", "--at", start, stderr=log)
        wait_until(lambda: is_listening(self.port), "the pages")
        return process

    def stop(self, process):
        process.terminate()
        process.wait(SECONDS)
        return process.stdout.read()

    def test_a_meter_from_end_to_end(self):
        broker = Broker(self).start()
        # The evening goes by in virtual time, and the next morning in real time.
        self.write("s.yaml", "given: {meter: {1: {1.8.0: 1000 kWh, 16.7.0: 2000 W}}}\n"
                             "steps: [{at: 9h, expect: {variable: {yesterday: 5.99..6.01}}}]")
        printed = self.mote("run", EXAMPLE, "--scenario", "s.yaml", "--virtual-time", "--at", "2026-03-02T21:00:00")
        self.assertRegex(printed[0], r"stopped with 1(2\.00|1\.99)\d kWh today")
        meter = self.run_meter(broker, "2026-03-03T06:15:00", 1018.5, 0)
        self.await_value("total", 1018.5)
        broker.publish("cmnd/meter/TelePeriod", "10")
        sensor = json.loads(broker.take("tele/meter/SENSOR", '"Today":12.5'))
        self.assertEqual(sensor["Grid"], {"Power": 0, "Total": 1018.5})
        self.assertAlmostEqual(sensor["Day"]["Yesterday"], 6, delta=0.01)

        self.visit("/")
        self.see("#l1 tr", "Today\t12.5")
        self.see("#l1 tr", "Cost today\t4.00 €")
        self.await_charts(2)
        self.check_layout("script-meter")
        self.press("Surplus relay: off")
        self.see("#l1 button", "Surplus relay: on")
        self.press("Tariff")
        self.type_into("input[type=number]", ALL, "40", Keys.ENTER)
        self.await_value("price", 40)
        self.browser.get("about:blank")
        self.assertRegex(self.stop(meter), "stopped with 12.5")

        self.run_meter(broker, "2026-03-03T06:20:00", 1018.5, 0)
        self.visit("/")
        self.see("#l1 tr", "Cost today\t5.00 €")
        self.see("#l1 button", "Surplus relay: on")

    def test_controls_and_charts(self):
        self.serve_pages(slots=[{"program": str(self.put("p.tas", CONTROLS)), "autoexec": True}])
        self.visit("/")
        self.press("A is off")
        self.see("#l1 button", "A is on")
        self.press("Press")
        wait_until(lambda: self.printed() == ["pressed"], "the subroutine")
        for selector, name, value in [("[type=checkbox]", "c", 1), ("[type=radio][value='2']", "e", 2),
                                      ("option[value='6']", "pin", 6)]:
            self.click(selector)
            self.await_value(name, value)
        self.type_into("[type=text]", ALL, "5% & ü_+", Keys.ENTER)
        self.await_value("u", "5% & ü_+")
        self.see("#l1 label", "Check 6")
        self.check_layout("script-controls")

        self.press("Settings")
        self.press("B is on")
        self.see("button", "B is off")
        self.click("option[value='3']")
        self.await_value("d", 3)
        self.press("Own")
        self.await_value("c", 7)
        self.assertEqual(self.on("[type=number]", lambda field: field.get_property("value")), "1.50")
        self.await_charts(3)
        self.assertEqual(self.script("return [0, 1, 2].map(n => table.getValue(n, 0) + ' ' + table.getValue(n, 1))"),
                         ["23:45 1", "0:00 2", "0:15 3"])
        self.assertEqual(self.script("const s = getComputedStyle(qs('.panel')); return [s.backgroundColor, s.color]"),
                         ["rgb(240, 240, 240)", "rgb(28, 36, 48)"])
        self.check_layout("script-settings")
        self.resize(PHONE)
        self.assertGreaterEqual(self.script("return qs('canvas').getBoundingClientRect().left"), 0)
