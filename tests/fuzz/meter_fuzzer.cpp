// The input is a descriptor, a zero byte, and what each of its meters sends. The output must be JSON.
#include <nlohmann/json.hpp>

#include "protocols/checksums.hpp"
#include "protocols/dlms_messages.hpp"
#include "reading/output.hpp"
#include "reading/reader.hpp"
#include "survey/inventory.hpp"

namespace mote::sml {
namespace {

void read(const Descriptor& descriptor, std::string_view bytes) {
  Values values(descriptor);
  for (std::size_t index = 0; index < descriptor.meters.size(); ++index) {
    const MeterLine& meter = descriptor.meters[index];
    if (meter.protocol == Protocol::none) continue;
    Reader reader(descriptor, index, values);
    if (!meter.requests.empty()) reader.framer().wrap(meter.requests[0]);
    reader.feed(bytes.substr(0, bytes.size() / 3));
    reader.feed(bytes.substr(bytes.size() / 3));
    reader.framer().pause();
    if (reader.framer().awaits_reply()) reader.framer().give_up();
  }
  const Output output(descriptor, values);
  if (!nlohmann::json::accept('{' + output.members(true) + '}')) std::abort();
  static_cast<void>(output.rows());
}

/// Few mutations get past a checksum, so what lies behind those gets the bytes directly too.
void read_contents(const Descriptor& descriptor, std::string_view bytes) {
  struct Ignored final : Frames {
    void take(std::string_view /*content*/) override {}
    void reject(Damage /*damage*/) override {}
  } frames;
  const MeterLine keyed{.key = std::string(16, 'k')};
  DlmsMessages(frames, keyed).unwrap(bytes);
  for (const Metric& metric : descriptor.metrics) {
    if (const auto* pattern = std::get_if<Pattern>(&metric.source)) static_cast<void>(pattern->match(bytes, 2));
  }
  std::string frame = "\x1b\x1b\x1b\x1b\1\1\1\1" + std::string(bytes) + "\x1b\x1b\x1b\x1b\x1a\1";
  frame += low_byte_first(crc_x25(frame));
  for (const std::string& stream : {frame + frame, std::string(bytes)}) {
    Inventory inventory;
    inventory.feed(stream);
    if (inventory.protocol() == Protocol::none) continue;
    const Descriptor proposed = Descriptor::parse(propose_descriptor(inventory, {.receive_pin = 3, .format = {9600}}));
    if (!proposed.warnings.empty()) std::abort();
    read(proposed, stream);
  }
}

}  // namespace
}  // namespace mote::sml

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mote::sml;
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  std::string text(input.substr(0, input.find('\0')));
  const std::string_view bytes = input.substr(std::min(text.size() + 1, size));
  apply_pins(text, {3, -1, 16});
  const Descriptor descriptor = Descriptor::parse(text);
  read(descriptor, bytes);
  read_contents(descriptor, bytes);
  return 0;
}
