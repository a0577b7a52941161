// All that an unknown meter sends, in SML or as OBIS text. It does no input or output.
#pragma once

#include "protocols/framer.hpp"
#include "survey/obis.hpp"

namespace mote::sml {

class Inventory {
 public:
  struct Entry {
    Obis code;
    std::string written;  // the code, as the meter or its manual writes it
    std::string source;   // of a descriptor's line, up to its scale
    std::string unit;
    std::string value;
    bool is_text;
  };

  Inventory();

  void feed(std::string_view bytes);
  /// `none` until one has been recognised.
  [[nodiscard]] Protocol protocol() const;
  /// Whether the meter has begun to repeat itself.
  [[nodiscard]] bool is_complete() const { return repetitions_ >= entries_.size() && !entries_.empty(); }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }
  [[nodiscard]] std::size_t bad_frames() const { return sml_.bad + text_.bad; }

 private:
  struct Side final : Frames {
    explicit Side(std::function<void(std::string_view)> action) : on_frame(std::move(action)) {}
    void take(std::string_view content) override { on_frame(content); }
    void reject(Damage /*damage*/) override { ++bad; }

    std::function<void(std::string_view)> on_frame;
    std::size_t bad = 0;
    std::unique_ptr<Framer> framer{};
  };

  void take_messages(std::string_view messages);
  void take_line(std::string_view line);
  void add(Entry entry);

  Side sml_;
  Side text_;
  bool has_sml_ = false;
  bool has_had_a_line_ = false;
  std::vector<Entry> entries_;
  std::size_t repetitions_ = 0;  // since the last new entry
  std::size_t bytes_ = 0;
};

/// A descriptor for what was found, which starts with the power, the energy bought and the energy sold, as programs
/// expect. The meter's line gives the pin, the baud rate, and perhaps a request.
std::string propose_descriptor(const Inventory& inventory, const MeterLine& meter);

}  // namespace mote::sml
