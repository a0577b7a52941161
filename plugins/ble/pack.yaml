name: ble
summary: Bluetooth LE scanning, a GATT client and server, and classic serial links, on BlueZ or simulated.
version: "@PROJECT_VERSION@"
abi: 1
library: ble.so
requires: []
debian: [libbluetooth3, libsystemd0, bluez]
flags: [USE_BLE_ESP32, USE_TINYC_BLE, USE_TINYC_SPP]
services: [command.BLE, stimulus.ble, stimulus.central, expectation.ble, expectation.central]
