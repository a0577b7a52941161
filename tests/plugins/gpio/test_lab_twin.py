"""The lab's programs on a simulated board with the lab's devices, whose far side is the console's commands."""
from board_checks import BoardChecks
from boards import LiveBoardTest
from running import wait_until

BOARD = """
safe: {20: high, 21: low}
devices:
  bus0: {type: registers, bus: 0, address: 0x50}
  bus1: {type: registers, bus: 1, address: 0x48}
  echo: {type: loopback, select: 10}
  probe: {type: ds18b20, pin: 42, id: 1}
"""


class TwinTest(BoardChecks, LiveBoardTest):
    def setUp(self):
        super().setUp()
        self.serve_board(BOARD)

    def drive(self, pin, level):
        self.assertEqual(self.ask(f"SimPin{pin} {int(level)}"), {f"SimPin{pin}": int(level)})

    def level(self, pin):
        return self.ask(f"SimPin{pin}")[f"SimPin{pin}"]

    def held_pins(self):
        return [int(pin) for pin in self.ask("Board")["Board"]["Pins"]]

    def set_analog(self, values):
        for pin, value in enumerate(values, 32):
            self.ask(f"SimAnalog{pin} {value}")

    def duty(self, pin):
        return self.ask(f"SimAnalog{pin}")[f"SimAnalog{pin}"] / 4095

    def set_registers(self, bus, _address, first, values):
        self.ask(f"SimDevice bus{bus} " + " ".join(f"{at}={value}" for at, value in enumerate(values, first)))

    def registers(self, bus, _address, first, count):
        values = self.ask(f"SimDevice bus{bus}")["SimDevice"][f"bus{bus}"]
        return bytes(values.get(f"0x{at:02X}", 0) for at in range(first, first + count))

    def set_temperature(self, celsius):
        self.ask(f"SimDevice probe temperature={celsius}")

    def listen_to_can(self, _count):
        return lambda: self.ask("SimCan")["SimCan"]

    def send_can(self, *frames):
        self.do(*(f"SimCan {frame}" for frame in frames))

    def send_serial(self, data):
        self.do("SimSerial60 " + "".join(f"\\x{byte:02x}" for byte in data))

    def receive_serial(self, count):
        data = bytearray()
        wait_until(lambda: data.extend(bytes.fromhex(self.ask("SimSerial61")["SimSerial61"]["Hex"])) or
                   len(data) >= count, "serial bytes")
        return data
