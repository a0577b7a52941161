// The file in the data folder that has a pack's keys and pairings.
#pragma once

#include "pairing/bytes.hpp"

namespace mote::pairing {

/// The magic, the version as a byte, the content, and the SHA-256 of all that.
struct StateFormat {
  [[nodiscard]] Octets wrap(View content) const;
  /// Throws a Failure.
  [[nodiscard]] View unwrap(View file) const;

  View magic;
  std::uint8_t version;
};

class StateFile {
 public:
  StateFile(Host host, const char* name) : host_(host), name_(name) {}

  /// Gives what `read` makes of the file's bytes, or of "" if there is none yet. Its Failure gets the way out added.
  template <class Read>
  [[nodiscard]] auto load(const Read& read) const {
    try {
      return read(bytes());
    } catch (const Failure& failure) {
      fail("cannot use ", path(false), ": ", failure.what(),
           ". It is left as it is; restore it, or remove it and pair again");
    }
  }
  /// Waits for the disk. False if it cannot, which it has logged.
  [[nodiscard]] bool save(View state) const { return report(replace(path(true), state)); }

  // The parts of `save`, of which any thread may call `replace`. That gives 0 or an errno value.

  /// "" if the data folder cannot be had.
  [[nodiscard]] std::string path(bool create) const;
  [[nodiscard]] int replace(const std::string& path, View state) const;
  [[nodiscard]] bool report(int error) const;

 private:
  [[nodiscard]] Octets bytes() const;

  Host host_;
  const char* name_;
};

/// Throws a Failure, also for an empty one.
Octets read_file(const std::string& path);

}  // namespace mote::pairing
