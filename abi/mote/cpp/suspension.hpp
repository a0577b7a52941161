// A builtin that waits.
#pragma once

#include "mote/cpp/arrays.hpp"
#include "mote/cpp/host.hpp"

namespace mote {

/// Gives a suspended builtin its result. It finds the builtin's arguments in the call.
using Continuation = std::function<std::int32_t(Call)>;

class Suspension {
 public:
  /// What the builtin returns is then ignored.
  explicit Suspension(Call call, std::uint32_t flags = 0)
      : host_(call.host()), wait_(host_.table()->suspend(call.raw(), flags, nullptr, nullptr)) {}

  /// Does nothing if the wait is over, or the caller has been ended. Not for use inside the builtin that suspended.
  void resume(Continuation continuation) const {
    const auto finish = [](mote_call* call, void* user) noexcept -> mote_scalar {
      try {
        return {.i = (*static_cast<Continuation*>(user))(Call(call))};
      } catch (const std::exception& error) {
        call->host->fault(call, error.what());
        return {};
      }
    };
    host_.table()->resume(host_.table(), wait_, finish, &continuation);
  }

  /// With a warning, unless that is empty.
  void resume(std::int32_t result, const std::string& warning = "") const {
    resume([&](Call call) {
      if (!warning.empty()) call.warn(warning);
      return result;
    });
  }

 private:
  Host host_;
  mote_id wait_;
};

/// For a continuation: the builtin's array at that place among the arguments that programs pass.
inline MutableArray array_argument(Call call, std::size_t index) {
  return MutableArray(call.raw()->arguments[index]);  // NOLINT(modernize-return-braced-init-list): it is explicit
}

}  // namespace mote
