"""What the runtime under trial is made of: its manifest and its programs' files."""
import json

PASSCODE, PAIRING_CODE = 20202021, "34970112332"
WEB_PORT, MATTER_PORT = 8080, 5540
PULSE_PIN = 22
PACKS = ["std", "fs", "device", "gpio", "sml", "net", "web", "display", "matter"]

# The first meter is on the pty. The second is played by a program, so that it keeps up with virtual time.
DESCRIPTOR = """>M 2
+1,3,s,0,9600,Grid
+2,5,o,0,9600,Roof
1,77070100100700ff@1,Power,W,Power,0
2,1-0:16.7.0(@1,Power,W,Power,0
#
"""
ROOF = """int port;
void TaskLoop() {
    char line[40];
    sprintf(line, "1-0:16.7.0(%d*W)\\r\\n", 1 + tasm_time);
    serialWrite(port, line);
    delay(1000 * PERIOD);
}
int main() { port = serialBegin(-1, 4, 9600, 3, 64); return 0; }
"""
# Each generation changes every cell, so a mixture of two saves has the wrong checksum.
BOOKS = """persist int cells[4096];
persist int generation;
persist int checksum;
char line[120];

int sum() {
    int total = generation;
    for (int i = 0; i < 4096; i++) total = total * 31 + cells[i];
    return total;
}
void EveryLoop() {
    generation++;
    for (int i = 0; i < 4096; i++) cells[i] += generation + i;
    checksum = sum();
    saveVars();
    sprintf(line, "%09d ................................................................................", generation);
    int isJournalled = fileLog("/journal.log", line, 0) >= 0;
    fileLog("/recent.log", line, 2000);
    sprintf(line, "saved %d %d\\n", generation, isJournalled);
    print(line);
}
int main() {
    sprintf(line, "restored %d %d\\n", generation, checksum == sum());
    print(line);
    return 0;
}
"""
PANEL = f"""float history[96];
int next; int seconds; int sensor; int fetched;
char text[80];

void EverySecond() {{
    if (++seconds % PERIOD != 0) return;
    int watts = smlGet(2);
    history[next] = watts;
    next = (next + 1) % 96;
    uiGauge(0, 120, 112, 40, watts, 0, 1440);
    sprintf(text, "%d W", watts);
    uiLabelSet(1, text);
    matterSetFloat(sensor, CLUSTER_POWER, ATTR_ACTIVE_POWER, watts, 1000);
    mqttPublish("soak/roof", text, 0);
}}
void TaskLoop() {{
    char reply[40];
    httpHeader("Connection", "close");
    if (httpGet("http://127.0.0.1:{WEB_PORT}/power", reply) > 0) fetched++;
    delay(1000 * FETCH_PERIOD);
}}
void OnMqttData(char topic[], char payload[]) {{ mqttPublish("soak/echo", payload, 0); }}
void WebCall() {{ webSend("{{s}}Panel{{m}}on{{e}}"); }}
void WebPage() {{ WebChart(0, "Roof", "W", 0xe74c3c, next, 96, history, 0, 5, 0, 0); }}
void WebOn() {{ char reply[20]; sprintf(reply, "%d", (int)smlGet(1)); webSend(reply); }}
int main() {{
    uiScreen(1);
    uiLabel(1, 250, 16, 210, 30, "", -1);
    webOn(1, "/power");
    mqttSubscribe("soak/call");
    matterAdd(MATTER_PLUG);
    sensor = matterAdd(MATTER_ELEC_SENSOR);
    return matterStart();
}}
"""
RUNNING = {0: "/books.tc", 1: "/panel.tc", 2: "/roof.tc"}
SPARE_SLOT, SPARES = 3, [f"/spare{number}.tc" for number in range(5)]


def files(period, fetch_period):
    """In seconds: how often the roof's meter and the panel act, and how often the panel fetches a page."""
    define = f"#define PERIOD {period}\n#define FETCH_PERIOD {fetch_period}\n"
    return {"/sml_meter.def": DESCRIPTOR, "/books.tc": BOOKS, "/panel.tc": define + PANEL, "/roof.tc": define + ROOF,
            **dict.fromkeys(SPARES, "int main() { return 0; }")}


def manifest(tty, broker_port, save_period):
    return json.dumps({"extends": "full", "packs": {
        "std": {"loop_period": save_period},
        "device": {"topic": "soak", "relays": [17], "counters": [PULSE_PIN]},
        "gpio": {"serial": {"3": str(tty)}, "wires": [[4, 5]]},
        "sml": {"start": True},
        "net": {"mqtt": {"host": "127.0.0.1", "port": broker_port}},
        "web": {"listen": f"127.0.0.1:{WEB_PORT}"},
        "display": {"start": True},
        "matter": {"passcode": PASSCODE, "discriminator": 3840, "port": MATTER_PORT}}})
