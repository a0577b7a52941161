// Finds a protocol's frames in a stream of bytes, and makes its requests. Nothing here does input or output, and what
// is found does not depend on how the stream is cut.
#pragma once

#include <memory>

#include "descriptor/descriptor.hpp"

namespace mote::sml {

enum class Damage : std::uint8_t { none, checksum, key, refusal };

class Frames {
 public:
  Frames() = default;
  Frames(const Frames&) = delete;
  Frames& operator=(const Frames&) = delete;
  virtual ~Frames() = default;

  /// What a good frame carries.
  virtual void take(std::string_view content) = 0;
  virtual void reject(Damage damage) = 0;
};

class Framer {
 public:
  explicit Framer(Frames& listener) : frames(listener) {}
  Framer(const Framer&) = delete;
  Framer& operator=(const Framer&) = delete;
  virtual ~Framer() = default;

  virtual void feed(std::string_view bytes) = 0;
  /// Whether it wants `pause` called when the line has been quiet.
  [[nodiscard]] virtual bool heeds_pauses() const { return false; }
  virtual void pause() {}

  /// The bytes to send.
  virtual std::string wrap(const Request& request) { return request.bytes; }
  /// Whether the next request has to wait.
  [[nodiscard]] virtual bool awaits_reply() const { return false; }
  /// Ends that wait. True if the same request is to be sent again.
  virtual bool give_up() { return false; }

 protected:
  Frames& frames;
};

/// No frame is longer.
inline constexpr std::size_t longest_frame = 16 << 10;

/// Gives the messages, without escapes.
std::unique_ptr<Framer> sml_framer(Frames& frames);
/// Gives single lines; or whole telegrams once the meter has ended one with a CRC.
std::unique_ptr<Framer> text_framer(Frames& frames, bool sends_parity);
/// Each gives a reply from its unit to its last byte of data.
std::unique_ptr<Framer> modbus_rtu_framer(Frames& frames);
std::unique_ptr<Framer> modbus_tcp_framer(Frames& frames);
/// Gives the body of a notification, or a telegram of text.
std::unique_ptr<Framer> dlms_framer(Frames& frames, const MeterLine& meter);
/// Gives a reply after its 40, without escapes and CRC.
std::unique_ptr<Framer> kamstrup_framer(Frames& frames);
/// Gives a telegram without escapes, with its answer if that is good.
std::unique_ptr<Framer> ebus_framer(Frames& frames);
/// Gives a packet as it is.
std::unique_ptr<Framer> vbus_framer(Frames& frames);
/// Gives what comes between pauses.
std::unique_ptr<Framer> block_framer(Frames& frames);

}  // namespace mote::sml
