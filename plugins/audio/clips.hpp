// Sounds from files and from texts. All functions throw a Failure.
#pragma once

#include <memory>
#include <string>

#include "mote/cpp/descriptor.hpp"
#include "sound.hpp"

namespace mote::audio {

/// A WAV or an MP3 file, as its content says.
std::unique_ptr<Sound> open_sound(Descriptor file);

/// A run of espeak-ng, which ends with this object. It is a program of its own because it is under the GPL.
class Synthesis {
 public:
  Synthesis(const std::string& text, const std::string& voice);
  Synthesis(const Synthesis&) = delete;
  Synthesis& operator=(const Synthesis&) = delete;
  ~Synthesis();

  /// Null while the program runs, unless this is to wait for it. It gives the speech once.
  std::unique_ptr<Sound> finish(bool waits);

 private:
  Descriptor speech_;
  Descriptor complaints_;
  std::chrono::steady_clock::time_point deadline_;  // the program takes real time, whatever the kernel's clock does
  pid_t process_ = 0;
};

}  // namespace mote::audio
