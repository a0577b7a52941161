#include "state.hpp"

#include <sys/random.h>

namespace mote::standard {

RandomNumbers::RandomNumbers(Host host) {
  if (host.is_virtual_time()) return;
  // Early in a boot the kernel may have no entropy yet, and a start must not wait for it.
  if (::getrandom(&state_, sizeof state_, GRND_NONBLOCK) < 0) state_ = host.wall_clock().count();
}

std::uint64_t RandomNumbers::next() {
  std::uint64_t bits = state_ += 0x9E3779B97F4A7C15;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

Common::Common(Host host)
    : random(host),
      most_shares(host.integer_setting("shares.entries")),
      longest_shared_text(host.integer_setting("shares.text")),
      loop_period(host.duration_setting("loop_period")) {}

}  // namespace mote::standard
