// A console that shows packs what passes through it.
#pragma once

#include <vector>

#include "kernel/runtime/console.hpp"
#include "mote/host.h"
#include "mote/services/journal.h"

namespace mote {

class Journal final : public Console {
 public:
  explicit Journal(Console& console) : console_(console) {}

  void print(std::string_view bytes) override {
    console_.print(bytes);
    share(0, bytes);
  }
  bool flush() override { return console_.flush(); }
  void message(std::string_view text) override { log(MOTE_LOG_ERROR, text, true); }
  [[nodiscard]] bool has_backlog() const override { return console_.has_backlog(); }

  void log(std::uint32_t level, std::string_view text, bool is_shown) {
    if (is_shown) console_.message(text);
    share(level, text);
  }

  /// As in mote_journal.
  void follow(const void* owner, mote_journal_reader read, void* user) {
    std::erase_if(readers_, [&](const Reader& reader) { return reader.owner == owner; });
    if (read != nullptr) readers_.push_back({owner, read, user});
  }
  [[nodiscard]] bool is_followed() const { return !readers_.empty(); }

 private:
  struct Reader {
    const void* owner;
    mote_journal_reader read;
    void* user;
  };

  void share(std::uint32_t level, std::string_view bytes) const {
    for (const Reader& reader : readers_) reader.read(reader.user, level, bytes.data(), bytes.size());
  }

  Console& console_;
  std::vector<Reader> readers_;
};

}  // namespace mote
