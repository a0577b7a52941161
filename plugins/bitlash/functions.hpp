// From a name to compiled code. What is in the store or in a file is compiled when it is first called.
#pragma once

#include <map>

#include "store.hpp"

namespace mote::bitlash {

class Functions {
 public:
  Functions(const Slot& slot, const Store& store) : slot_(slot), store_(store) {}

  /// One that was compiled with the program, and that a flag of the program's stands for.
  void declare(std::int32_t index, std::string name, std::string text, std::int32_t function);
  /// Sets those flags.
  void follow_store();

  [[nodiscard]] bool is_defined(const std::string& name) const {
    return store_.find(name) != nullptr || read_script(name);
  }
  /// These throw a Failure. A line's function must be called at once.
  std::int32_t find(const std::string& name);
  [[nodiscard]] std::int32_t link_line(const std::string& line) const;
  [[noreturn]] static void refuse(const std::string& name);

 private:
  struct Declared {
    std::int32_t index;
    std::string name;
    std::string text;
  };

  [[nodiscard]] std::optional<std::string> read_script(const std::string& name) const;
  [[nodiscard]] std::int32_t link(const std::string& path, const std::string& text, bool is_transient) const;

  Slot slot_;
  const Store& store_;
  std::vector<Declared> declared_;
  std::map<std::pair<std::string, std::string>, std::int32_t> compiled_;  // by name and text
  std::map<std::string, std::int32_t> stored_;                            // by name, until the store changes
};

}  // namespace mote::bitlash
