"""Programs that run on both back ends."""
RX, TX, UART = (f"6e40000{n}-b5a3-f393-e0a9-e50e24dcca9e" for n in (2, 3, 1))

# It finds the device Pulse, writes to it, and takes a notification.
TRANSACTIONS = """int mac[6]; char name[32]; char made[32]; char frame[32];
int written; int notified; int rssi; int type;
int finish() { while (!bleDone()) delay(20); return bleDone(); }
int main() {
    bleScan(0);
    while (strFind(name, "Pulse") < 0) { delay(20); if (bleNext()) bleName(name); }
    bleScanStop();
    bleMac(mac); bleMfg(made); rssi = bleRssi(); type = bleAddrType();
    bleTarget(mac, type, 0x180D);
    bleWriteStart(0x2A39, "go", 2);
    written = finish();
    bleReadStart(0x2A37);
    notified = finish();
    bleResult(frame);
    return 0;
}"""

# It sends back what is written, in capitals.
SERVER = f"""int rx; int tx; char bytes[513]; int connected;
void Every50ms() {{
    connected = bleConnected();
    if (!bleCharWritten(rx)) return;
    int count = bleCharRead(rx, bytes);
    for (int i = 0; i < count; i++) bytes[i] &= ~32;
    if (bytes[0] == 'Q') bleServerStop();
    bleNotify(tx, bytes, count);
}}
int main() {{
    bleServer("Shouter");
    bleService("{UART}");
    rx = bleChar("{RX}", BLE_WRITE);
    tx = bleChar("{TX}", BLE_READ | BLE_NOTIFY);
    bleCharSet(tx, "ready", 5);
    bleServerStart();
    return 0;
}}"""

# It sends back what it gets.
CLASSIC = """int state; int found; char list[99]; char bytes[64];
void Every50ms() {
    state = sppState();
    if (sppAvailable()) sppWrite(bytes, sppRead(bytes, 64));
}
int main() { sppInit(); found = sppScan(list, 99, 3); sppConnect("%s", %d); return 0; }"""
