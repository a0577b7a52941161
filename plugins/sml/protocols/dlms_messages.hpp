// What DLMS links carry (IEC 62056-5-3): blocks, ciphertext and notifications.
#pragma once

#include "protocols/cosem.hpp"
#include "protocols/framer.hpp"

namespace mote::sml {

/// Joins numbered parts. One that is out of turn drops all.
class Parts {
 public:
  /// Gives the whole after its last part.
  std::optional<std::string> add(std::size_t index, std::string_view part, bool is_last);
  [[nodiscard]] std::size_t count() const { return count_; }
  void clear() { *this = {}; }

 private:
  std::size_t count_ = 0;
  std::string joined_;
};

class DlmsMessages {
 public:
  static constexpr unsigned ciphered_tag = 0xDB;
  /// Its tag, and its system title after a length.
  static constexpr std::size_t ciphered_head = 10;

  DlmsMessages(Frames& frames, const MeterLine& meter) : frames_(frames), meter_(meter) {}

  /// Of a ciphered message that starts so, which may be more than there is; or 0.
  [[nodiscard]] std::size_t size_of_ciphered(std::string_view bytes) const;
  /// Returns whether it was good. With `must_be_sound` nothing speaks for it but its own form.
  bool unwrap(std::string_view message, bool must_be_sound = false);
  void drop_blocks() { blocks_.clear(); }

 private:
  [[nodiscard]] CosemLength length_of_ciphered(std::string_view bytes) const;
  bool take_block(std::string_view block);
  bool take_ciphered(std::string_view message, bool must_be_sound);
  bool take_plain(std::string_view message, bool is_proven, bool must_be_sound, Damage damage);

  Frames& frames_;
  const MeterLine& meter_;
  Parts blocks_;
  bool has_been_sound_ = false;
  int failures_ = 0;  // in a row
};

}  // namespace mote::sml
