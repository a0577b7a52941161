// The 1024 bytes that stand for the EEPROM. A function is its name, 0, its text and 0, and a free byte is 255.
#pragma once

#include "mote/cpp/host.hpp"

namespace mote::bitlash {

class Store {
 public:
  static constexpr std::size_t size = 1024;

  struct Entry {
    std::size_t address;
    std::string name;
    std::string text;
  };

  /// Throws a Failure if the file is there, and is no store. `changed` follows each change.
  Store(Host host, std::function<void()> changed);
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
  ~Store() { save(); }

  [[nodiscard]] const std::string& bytes() const { return bytes_; }
  /// In the order of their addresses.
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  /// Or null.
  [[nodiscard]] const Entry* find(std::string_view name) const;

  /// Throws a Failure if there is no room, and then the old one stays.
  void define(std::string_view name, std::string_view text);
  void remove(std::string_view name);
  void clear();
  void write(std::size_t address, char byte);

  /// Takes up what another process has saved, unless there are changes.
  void refresh();
  /// Happens by itself when the program next gives way.
  void save();

 private:
  [[nodiscard]] std::string without(std::string_view name) const;
  void set(std::string bytes);

  Host host_;
  std::function<void()> changed_;
  std::string bytes_ = std::string(size, '\xFF');
  std::string saved_ = bytes_;
  std::vector<Entry> entries_;
  bool is_due_ = false;
  bool has_failed_ = false;
  Timer timer_{host_, [this] { save(); }};
};

/// Of a regular file; or nothing. Throws a Failure if it cannot be read, or has more bytes.
std::optional<std::string> read_file(const std::string& path, std::size_t largest);

}  // namespace mote::bitlash
