"""Programs' pages, and the plain ones, in Chromium."""
from browsing import BrowserTest
from running import wait_until
from selenium.webdriver.common.keys import Keys
from servers import WebServer

WIDGETS = """
int pushed; int lamp; watch int level = 20; int ticked; char name[32] = "hall"; int count = 3; int mode; int pin = 4;
int speed; int alarm = 630; int meter; int pushes; int writes;
void Every50ms() {
    if (pushed) { pushes++; pushed = 0; }
    if (written(level)) { writes++; snapshot(level); }
}
void WebUI() {
    webButton(pushed, "Reset|Done"); webToggle(lamp, "Lamp on|Lamp off"); webSlider(level, 0, 100, "Level");
    webCheckbox(ticked, "Holiday"); webText(name, 31, "Name"); webNumber(count, 1, 9, "Count");
    webSend("{s}A row between{m}21.5 &deg;C{e}");
    webPulldown(mode, "Mode", "Off|Auto|Manual"); webPulldown(pin, "Pin", "@getfreepins");
    webRadio(speed, "Low|Middle|High"); webTime(alarm, "Alarm");
    webRepoPulldown(meter, "Meter", "URL/list.json", "meters", "/meter.def");
}
int main() { digitalWrite(4, 1); digitalWrite(5, 1); webPageLabel(0, "Controls"); return 0; }
"""

CHARTS = r"""
float wave[96]; float other[96];
void WebCall() { WebChartSize(0, 150); WebChart(0, "Live", "V", 0x00ffff, 0, 96, wave, 1, 1, 0, 0); }
void WebPage() {
    WebChartSize(600, 200);
    WebChart(0, "Two axes", "°C", 0xff0000, 0, 96, wave, 1, 15, -20, 50);
    WebChart(0, "", "%", 0x00ff00, 0, 96, other, 1, 15, 0, 0);
    WebChart(1, "Columns", "kWh", 0x0000ff, 0, 14, other, 1, 1440, 0, 0);
    WebChart(1, "Mixed", "W", 0xff00ff, 0, 12, other, 1, 60, 0, 0);
    WebChart(0, "", "W", 0xffff00, 0, 12, wave, 1, 60, 0, 0);
    WebChart(0, "Area", "W", 0xff0000, 0, 96, wave, 0, 1, 0, 0);
    WebChartJS("new google.visualization.DateFormat({pattern:'dd.MM.yyyy HH:mm'}).format(dt,0);window.table=dt;"
               "o.areaOpacity=1;new google.visualization.AreaChart(el).draw(dt,o);o.done=1");
    WebChart('s', "Stacked", "Sun|W", 0xffff00, 0, 3, other, 0, 60, 0, 0);
    WebChart('s', "", "Wind|W", 0x00ffff, 0, 3, other, 0, 60, 0, 0);
    WebChartJS("window.stacked=[o.isStacked,o.vAxis.title,dt.getColumnLabel(2)]");
    WebChart('b', "Sideways", "W", 0x00ff00, 0, 3, other, 0, 60, 0, 0);
    WebChart('h', "Histogram", "W", 0xff00ff, 0, 9, other, 0, 60, 0, 0);
    WebChartJS("window.ranges=[0,1,2].map(row=>dt.getValue(row,0)+': '+dt.getValue(row,1))");
    WebChart('t', "Week|Mo|<Tu>", "Used", 0, 0, 3, other, 1, 0, 0, 0);
    webSendFile("own.html");
}
int main() {
    for (int i = 0; i < 96; i++) { wave[i] = 20 + 10 * sin(i / 9.0); other[i] = 50 + i % 7 * 5; }
    return 0;
}
"""

OWN_CHARTS = """<script src="https://www.gstatic.com/charts/loader.js"></script>
<div id=days style='width:600px;height:200px'></div><div id=combo></div>
<div id=line></div><div id=pie></div><div id=bar></div>
<script>
google.charts.load('current', {packages: ['corechart']});
google.charts.setOnLoadCallback(() => {
  const v = google.visualization;
  new v.ColumnChart(eb('days')).draw(
    v.arrayToDataTable([['Day', 'kWh', {role: 'style'}], [1, 3, 'lime'], [2, 4, 'color: red'], [3, 5, 'blue']]),
    {title: 'Days', legend: 'none', chartArea: {backgroundColor: '#f0f2f5'}, vAxis: {format: '# kWh'},
     hAxis: {ticks: [1, 2, 3]}});
  const months = v.arrayToDataTable([['Month', 'Used', 'Mean'], ['Jan', 5, 4], ['Feb', 3, 4.5], ['Mar', null, 4]]);
  new v.ComboChart(eb('combo')).draw(months,
    {title: 'Combo', colors: ['blue', 'red'], seriesType: 'bars', series: {1: {type: 'line'}}});
  const times = new v.DataTable();
  times.addColumn('timeofday', 'Time');
  times.addColumn({type: 'number', label: 'Load'});
  times.addRows([[[8, 0, 0], 1], [[12, 30, 0], {v: 5, f: 'five'}], [[18, 0, 0], 2]]);
  new v.LineChart(eb('line')).draw(times,
    {title: 'Day', colors: ['magenta'], curveType: 'function', backgroundColor: 'white'});
  new v.PieChart(eb('pie')).draw(months, {title: 'Pie', colors: ['red', 'yellow']});
  new v.BarChart(eb('bar')).draw(months, {title: 'Bars', colors: ['cyan', 'lime'], isStacked: true});
});
</script>"""

COUNT_PIXELS = """
const canvas = document.querySelector(`canvas[aria-label='${arguments[0]}']`);
if (!canvas) return 0;
const bytes = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
let count = 0;
for (let at = 0; at < bytes.length; at += 4)
  count += bytes[at + 3] > 250 && (bytes[at] << 16 | bytes[at + 1] << 8 | bytes[at + 2]) === arguments[1];
return count;"""


def field(label):
    return f"//label[span='{label}']/*[2]"


class PageTest(BrowserTest):
    def test_every_widget_changes_its_variable(self):
        index = b'{"meters": [{"label": "None"}, {"label": "Iskra", "filename": "iskra.tas"}]}'
        server = WebServer(self, lambda request: (200, index if request.path == "/list.json" else b">M 1\n"))
        self.serve_pages(WIDGETS.replace("URL", server.url))
        self.visit("/")
        self.press("Controls")
        self.press("Reset")
        self.see("button", "Done")
        self.expect_value("pushes", 1)
        self.press("Lamp off")
        self.see("button[aria-pressed=true]", "Lamp on")
        self.type_into(field("Level"), Keys.END)
        self.click(field("Holiday"))
        self.click("//label[.='High']")
        typed = "<b>a & b+c #%41 {e} ü'"
        self.type_into(field("Name"), Keys.CONTROL + "a" + Keys.NULL, typed, Keys.ENTER)
        self.expect_value("name", typed)
        self.type_into(field("Count"), Keys.CONTROL + "a" + Keys.NULL, "77", Keys.TAB)
        self.expect_value("count", 9)
        self.type_into(field("Alarm"), "0945P")
        for label, option in ("Mode", "Manual"), ("Pin", "GPIO6"), ("Meter", "Iskra"):
            self.click("h1")
            self.click(f"{field(label)}/option[.='{option}']")
        wanted = dict(lamp=1, level=100, writes=1, ticked=1, speed=2, alarm=2145, mode=2, pin=6, meter=1)
        for name, value in wanted.items():
            self.expect_value(name, value)
        self.assertEqual(self.stored("meter.def"), b">M 1\n")

        self.browser.refresh()
        self.on(field("Name"), lambda element: element.get_property("value") == typed)
        self.assertNotIn("GPIO5\n", self.see("#l1", "GPIO3\n"))
        self.assertRegex(self.see("#l1"), r"(?s)Count.*A row between\s21.5 °C.*Mode")
        self.check_layout("widgets")

    def test_a_refresh_leaves_typing_and_the_focus_alone(self):
        self.serve_pages("""int refreshes; int lamp; char name[20];
            void WebCall() { refreshes++; webToggle(lamp, "On|Off"); webText(name, 19, "Name"); } int main() { }""")
        self.visit("/")
        self.type_into(field("Name"), "half")
        before = self.value(0, "refreshes")
        wait_until(lambda: self.script("la()") or self.value(0, "refreshes") > before + 2, "refreshes")
        self.browser.switch_to.active_element.send_keys(" done", Keys.SHIFT + Keys.TAB)
        self.expect_value("name", "half done")
        for state in "On", "Off":
            self.on("button:focus[data-id]", lambda element: element.send_keys(Keys.ENTER) or True)
            self.see("button:focus", state)

    def test_programs_call_and_replace_the_globals(self):
        self.serve_pages("""int a; int b; int c; int refreshes; char text[200];
            void WebCall() { refreshes++; webSend("{s}Row{m}1{e}"); }
            void WebPage() {
                sprintf(text, "<button id=own data-a=sent onclick='tcbtn(this,7,%d)'>Own</button><p id=out></p>",
                        varIdx(a));
                webSend(text);
                webSend("<script>pr(0); var plain = seva; seva = (v, i) => plain(v * 2, i);"
                        "wl(() => fetch('/cm?cmnd=TinyC+%3F_Q(a,refreshes)').then(r => r.json())"
                        ".then(d => qs('#out').innerText = 'got ' + d.TinyC))</script>");
            }
            int main() { a = 5; return 0; }""")
        self.visit("/")
        self.see("#out", "got 5,0")
        self.script("seva(1, 2); siva(3, 1)")
        self.expect_value("b", 6)
        self.assertEqual((self.value(0, "c"), self.script("return rfsh")), (0, 0))
        self.script("sivat('07:30', 2); pr(1)")
        self.expect_value("c", 1460)
        self.click("#own")
        self.see("#own", "sent")
        self.expect_value("a", 14)
        self.see("#l1 tr", "Row")
        self.see("#own", "Own")

    def test_the_page_follows_outputs_and_a_new_program(self):
        self.serve_pages(packs={"device": {"relays": {1: 5}, "name": "Pump"}})
        self.visit("/")
        self.press("Pump: OFF")
        self.see("button[aria-pressed=true]", "ON")
        self.put("new.tc", 'void WebPage() { webSend("<h2>Fresh</h2>"); } int main() { return 0; }')
        self.do("TinyCRun /new.tc")
        self.see("h2", "Fresh")

    def test_each_kind_of_chart_is_drawn(self):
        self.put("own.html", OWN_CHARTS)
        self.serve_pages(CHARTS)
        self.visit("/")
        line, block = 200, 4000
        for title, colours in {"Live": {0x00FFFF: line}, "Two axes": {0xFF0000: line, 0x00FF00: line},
                               "Columns": {0x0000FF: block}, "Mixed": {0xFF00FF: block, 0xFFFF00: line},
                               "Area": {0xFF0000: block}, "Days": {0x00FF00: 300, 0xFF0000: block, 0x0000FF: block},
                               "Combo": {0x0000FF: block, 0xFF0000: line}, "Day": {0xFF00FF: line, 0xFFFFFF: block},
                               "Pie": {0xFF0000: block, 0xFFFF00: 2000}, "Sideways": {0x00FF00: block},
                               "Stacked": {0xFFFF00: block, 0x00FFFF: block}, "Histogram": {0xFF00FF: block},
                               "Bars": {0x00FFFF: block, 0x00FF00: block}}.items():
            for colour, least in colours.items():
                wait_until(lambda: self.script(COUNT_PIXELS, title, colour) > least, f"{colour:06X} in {title}")
        self.assertEqual(self.script("return [table.getNumberOfRows(), table.getValue(95, 0) - table.getValue(0, 0),"
                                     "table.getValue(0, 1)]"), [96, 95 * 60000, 20])
        self.assertEqual(self.script("return [stacked, ranges, qs('.listing').innerText.split(/\\s+/).join(' ')]"),
                         [[True, "W", "Wind (W)"], ["50 – 60: 4", "60 – 70: 2", "70 – 80: 3"],
                          "Week Used Mo 50.0 <Tu> 55.0 3 60.0"])
        self.assertRegex(self.script("return table.getFormattedValue(0, 0)"), r"^\d\d\.\d\d\.\d{4} \d\d:\d\d$")
        self.assertEqual(self.script("""const {DateFormat, NumberFormat} = google.visualization;
            return [new DateFormat({pattern: "EEE d MMM yy 'at' h:mm:ss a"})
                      .formatValue(new Date(2026, 0, 5, 13, 4, 9)),
                    ...['#,##0.00 €', '#%', "0.#'%'"]
                      .map(pattern => new NumberFormat({pattern}).formatValue(1234.5))]"""),
                         ["Mon 5 Jan 26 at 1:04:09 PM", "1,234.50 €", "123450%", "1234.5%"])
        self.check_layout("charts")

    def test_the_console_takes_commands_and_shows_the_log_as_text(self):
        self.serve_pages('int main() { addLog("<img src=x onerror=alert(1)>"); return 0; }')
        self.visit("/cs")
        self.see("#t1", "<img src=x onerror=alert(1)>")
        self.type_into("#c1", "Power toggle", Keys.ENTER)
        self.see("#t1", 'RESULT = {"POWER":"ON"}')
        self.type_into("#c1", Keys.UP, Keys.ENTER)
        self.assertEqual(self.see("#t1", '"OFF"').count("CMD: Power toggle"), 2)
        self.check_layout("console")

    def test_slots_are_filled_run_and_stopped(self):
        self.serve_pages("int main() { int zero; return 1 / zero; }")
        self.visit("/tc")
        self.see(".slots li", "/p0.tc:1: fault: division by zero")
        self.type_into("[type=file]", str(self.write("tick.tc", "void EverySecond() { } int main() { return 0; }")))
        self.press("Upload and load")
        self.see(".slots li", "/tick.tc stopped")
        for command, shown in ("run", "running"), ("autoexec", "running"), ("stop", "stopped"):
            self.click(f".slots li:nth-child(2) [value={command}]")
            self.see(".slots li:nth-child(2)", shown)
        self.assertIn(b"/tick.tc,1", self.stored("tinyc.cfg"))
        self.press("Load")
        self.see(".slots li:nth-child(3)", "/p0.tc")
        self.check_layout("slots")

    def test_the_editor_asks_before_it_saves_over_a_change(self):
        self.put("a.def", "\n>M 1\n")
        self.serve_pages()
        self.visit("/ufse?file=/a.def")
        self.type_into("textarea", "#", Keys.CONTROL + "s")
        self.see("[role=status]", "Saved")
        self.assertEqual(self.stored("a.def"), b"\n>M 1\n#")
        self.put("a.def", "theirs")
        self.expected_errors = ["409"]
        self.type_into("textarea", "mine")
        self.press("Save")
        self.see("[role=alert]", "has changed since you opened it")
        self.assertEqual(self.stored("a.def"), b"theirs")
        self.check_layout("editor")
        self.press("Save over it")
        self.see("[role=status]", "Saved")
        self.assertEqual(self.stored("a.def"), b"\n>M 1\n#mine")

    def test_a_page_of_another_site_gets_nowhere_with_a_remembered_password(self):
        """To a name under .test the browser sends no Sec-Fetch-Site, as to any device on a local network."""
        self.serve_pages("int level; void WebCall() { webNumber(level, 0, 9, \"Level\"); } int main() { return 0; }",
                         web={"password": "p", "hosts": ["device.test"]})
        self.own_hosts += ["http://device.test:", "http://admin:p@", "http://other.test:"]
        self.expected_errors = ["403", "ERR_BLOCKED_BY_ORB"]
        for number, device in enumerate([f"device.test:{self.port}", f"127.0.0.1:{self.port}"]):
            self.browser.get(f"http://admin:p@{device}/")
            self.type_into(field("Level"), Keys.CONTROL + "a" + Keys.NULL, str(number + 1), Keys.ENTER)
            self.expect_value("level", number + 1)
            page = f"""<meta name=referrer content=no-referrer><img src='http://{device}/?m=1&sv=0_9'>
                <form method=post action='http://{device}/cm'><button name=cmnd value='Power on'>Post</button></form>
                <a href='http://{device}/cm?cmnd=Power+on'>Link</a>""".encode()
            other = WebServer(self, lambda request, page=page: (200, page, ("Content-Type", "text/html")))
            for label, refusal in ("Post", "comes from another site"), ("Link", "Not from this device"):
                self.browser.get(f"http://other.test:{other.port}/")
                self.press(label)
                self.see("body", refusal)
            self.assertEqual((self.value(0, "level"), self.ask("Power")), (number + 1, {"POWER": "OFF"}))
            self.click("main a")
            self.see("body", '"ON"')
            self.ask("Power off")
