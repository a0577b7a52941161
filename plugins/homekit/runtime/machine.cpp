#include "runtime/machine.hpp"

namespace mote::homekit {

Server Machine::load_server(const std::string& name) {
  return file_.load([&](View file) {
    saved_ = file;
    return Server(*this, Records::decode(file), name);
  });
}

void Machine::save(Octets state, std::function<void(bool is_saved)> done) {
  const auto error = std::make_shared<int>();
  worker_.run([this, path = file_.path(true), state = std::move(state), number = ++saves_,
               error] { *error = write(path, state, number); },
              [this, error, done = std::move(done)] { done(file_.report(*error)); });
}

int Machine::write(const std::string& path, const Octets& state, std::uint64_t number) {
  const std::lock_guard lock(mutex_);
  if (number < saved_number_) return 0;
  if (const int error = state == saved_ ? 0 : file_.replace(path, state); error != 0) return error;
  saved_ = state;
  saved_number_ = number;
  return 0;
}

}  // namespace mote::homekit
