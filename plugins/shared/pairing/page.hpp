// The page on which a user pairs a pack with a home. It is a panel of the IDE too.
#pragma once

#include "mote/cpp/routes.hpp"

namespace mote::pairing {

struct Page {
  /// Gives the value of a field that was posted, or "".
  using Form = std::function<std::string(const char* name)>;

  /// Each request has `act` called, whose Failure is shown, and then `content`.
  void offer(Routes& routes, std::function<void(const Form&)> act, std::function<std::string()> content) const;
  /// It posts a field. The question, which has no quotes in it, is asked first.
  [[nodiscard]] std::string button(const char* name, const std::string& value, const std::string& label,
                                   const char* question = nullptr) const;
  static std::string invitation(const std::string& qr_text, const std::string& code);

  const char* title;
  const char* path;
};

}  // namespace mote::pairing
