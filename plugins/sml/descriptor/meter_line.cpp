// A meter's line, and its options.
#include "descriptor/lines.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::sml {
namespace {

constexpr std::size_t longest_prefix = 7;
constexpr std::size_t key_size = 16;
constexpr int most_pins = 1 << 16;

int integer_field(Scanner& line, const char* what, int least, int most) {
  const auto value = Scanner{trimmed(line.field())}.integer();
  if (!value || *value < least || *value > most) fail(what, " must be a number from ", least, " to ", most);
  return *value;
}

Protocol read_type(Scanner type, mote_serial_format& format) {
  constexpr std::string_view letters = "somMrRkevc";
  constexpr std::array protocols{Protocol::sml,  Protocol::text,   Protocol::modbus,   Protocol::modbus,
                                 Protocol::raw,  Protocol::block,  Protocol::kamstrup, Protocol::ebus,
                                 Protocol::vbus, Protocol::counter};
  const std::string written(type.rest.substr(0, 1));
  const std::size_t index = letters.find(type.letter());
  if (index == std::string_view::npos) fail("the type '", written, "' is not supported; there are s o m M r R k e v c");
  if (written == "M") format.parity = 'E';
  if (type.peek() == 'N' || type.peek() == 'E' || type.peek() == 'O') format.parity = type.letter();
  if (type.take("2")) format.stop_bits = 2;
  type.take("1");
  if (!type.rest.empty()) fail("a type's mode is N1, N2, E1, E2, O1 or O2");
  return protocols.at(index);
}

std::string cut_prefix(std::string_view text) {
  std::size_t length = std::min(text.size(), longest_prefix);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  return std::string(text.substr(0, length));
}

void read_transmitter(Scanner pins, MeterLine& meter) {
  meter.transmit_pin = std::max(pins.integer().value_or(-1), -1);
  if (!pins.take("(")) return;
  meter.driver_level = !pins.take("i");
  meter.driver_pin = pins.integer();
}

void read_requests(Scanner list, MeterLine& meter) {
  while (!list.rest.empty()) meter.requests.push_back(Request::parse(list.field()));
  const auto odd = std::ranges::find(meter.requests, false, &Request::is_clean);
  if (odd != meter.requests.end())
    fail("request ", odd - meter.requests.begin(), " is not pairs of hex digits, so only its leading pairs are sent");
}

Direction read_direction(Scanner line) {
  const auto next = [&](int base) {
    const auto value = Scanner{trimmed(line.field())}.integer<std::uint32_t>(base);
    if (!value || (base == 10 && *value > 63)) fail("=so1 is written as in =so1,00010800,63,5,65,11,00100700");
    return *value;
  };
  Direction direction{next(16)};
  for (auto& [type, bit] : direction.bits) {
    type = static_cast<int>(next(16));
    bit = static_cast<int>(next(10));
  }
  direction.target_code = next(16);
  return direction;
}

std::string read_key(Scanner line, char option, MeterLine& meter) {
  line.skip_blanks();
  std::string key = line.bytes();
  if (key.size() == key_size && std::isxdigit(static_cast<unsigned char>(line.peek())) == 0) return key;
  meter.problem = concat("=so", std::string(1, option),
                         " needs the meter's key, which has 32 hex digits; ask the grid's operator for it");
  fail(meter.problem);
}

}  // namespace

Request Request::parse(std::string_view text) {
  Scanner digits{trimmed(text)};
  const bool is_complete = digits.take("r");
  std::string bytes = digits.bytes();
  digits.skip_blanks();
  const bool is_clean = !bytes.empty() && (digits.rest.empty() || digits.peek() == ';');
  return {std::move(bytes), is_complete, is_clean};
}

void read_meter(Scanner line, MeterLine& meter) {
  line.skip_blanks();
  if (line.take("[")) {
    meter.host = trimmed(line.field(']'));
    if (meter.host.empty() || !line.take(",")) fail("a host is written as [192.168.1.5]");
  } else {
    // The sign chooses a UART in software.
    meter.receive_pin = std::abs(integer_field(line, "the RX pin", -most_pins, most_pins));
  }
  const Protocol protocol = read_type({trimmed(line.field())}, meter.format);
  meter.flags = integer_field(line, "the flags", 0, UINT8_MAX);
  if (protocol == Protocol::counter) {
    if (!meter.host.empty()) fail("a counter needs a pin");
    meter.parameter = integer_field(line, "a counter's time", -3'600'000, 3'600'000);
  } else if (!meter.host.empty()) {
    meter.parameter = integer_field(line, "the TCP port", 1, UINT16_MAX);
  } else {
    meter.parameter = meter.format.baud = integer_field(line, "the baud rate", 1, 16'000'000);
  }
  meter.prefix = cut_prefix(line.field());
  meter.protocol = protocol;
  read_transmitter({trimmed(line.field())}, meter);
  if (trimmed(line.rest).empty()) return;
  meter.period = std::chrono::milliseconds(100) * std::max(integer_field(line, "the period", 0, 864'000), 1);
  read_requests(line, meter);
}

void read_option(Scanner line, MeterLine& meter) {
  const char option = line.letter();
  line.take(",");
  if (option == '1') {
    meter.direction = read_direction(line);
  } else if (option == '2') {
    const auto bits = Scanner{trimmed(line.rest)}.integer<unsigned>(16);
    if (!bits) fail("=so2 needs a number in hex");
    meter.quirks |= *bits;
    if ((*bits & MeterLine::inverted_line) != 0)
      fail("Linux cannot invert a serial line, so the cable or the adapter has to");
  } else if (option == '4') {
    meter.key = read_key(line, option, meter);
  } else if (option == '5') {
    meter.authentication_key = read_key(line, option, meter);
  } else if (option == '6') {
    meter.pause = std::chrono::milliseconds(integer_field(line, "the pause", 1, 3'600'000));
  } else if (option == 'A') {
    meter.has_short_length = integer_field(line, "=soA", 0, UINT8_MAX) != 0;
  } else if (std::string_view("3789C").find(option) == std::string_view::npos) {
    fail("the options are =so1 to =so9, =soA and =soC");
  }
}

}  // namespace mote::sml
