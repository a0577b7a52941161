// The variables that the text so far has written.
#pragma once

#include <map>

#include "compiler/microscript/reader.hpp"
#include "compiler/microscript/syntax.hpp"

namespace mote::microscript {

class Names {
 public:
  /// Code that may not run: after it, its assignments do not count as certain.
  class Uncertain {
   public:
    explicit Uncertain(Names& names) : names_(names), start_(names.assigned_.size()) {}
    Uncertain(const Uncertain&) = delete;
    Uncertain& operator=(const Uncertain&) = delete;
    ~Uncertain();

   private:
    Names& names_;
    std::size_t start_;
  };

  Names(Script& script, Reader& reader) : script_(script), reader_(reader) {}

  /// One that the script cannot name.
  Variable& add_hidden(std::string name, const Routine* owner = nullptr);
  Variable& add_parameter(const Token& name, const Routine& function);
  void forget_parameters() { parameters_.clear(); }
  void add_array(const Token& name, Type type, const Token& length);

  /// The number of that name, which is made if this is its first write. `user` is the routine that the text is in.
  Variable& number(const Token& name, bool is_written, const Routine* user);
  Variable& array(const Token& name);

  void note_assignment(Variable& variable);

 private:
  [[nodiscard]] bool is_private(const Token& name) const;
  [[nodiscard]] std::string full_name(const Token& name) const;

  Script& script_;
  Reader& reader_;
  std::map<std::string, Variable*> globals_;
  std::map<std::string, Variable*> parameters_;
  std::vector<Variable*> assigned_;
  std::size_t arrays_ = 0;
  std::size_t elements_ = 0;
};

}  // namespace mote::microscript
