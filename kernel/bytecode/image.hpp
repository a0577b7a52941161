// A program as a .tcb file holds it. docs/formats.md describes the encoding.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "kernel/bytecode/opcodes.hpp"
#include "kernel/bytecode/types.hpp"

namespace mote {

struct SourceLine {
  std::uint32_t file = 0;
  std::uint32_t line = 0;

  bool operator==(const SourceLine&) const = default;
};

struct Instruction {
  Opcode opcode = Opcode::end;
  std::uint32_t first = 0;  // for branch_table, an index into Function::branch_tables
  std::uint32_t second = 0;
  SourceLine source;
};

struct Function {
  std::string name;
  bool is_exported = false;  // packs may call it by name
  FunctionType type;
  std::vector<ValueType> locals;  // numbered after the parameters
  std::uint32_t frame_size = 0;   // bytes that `frame` can refer to
  std::vector<Instruction> code;
  std::vector<std::vector<std::uint32_t>> branch_tables;  // depths; the last is the default

  [[nodiscard]] std::size_t local_count() const { return type.parameters.size() + locals.size(); }
  [[nodiscard]] ValueType local_type(std::size_t index) const {
    return index < type.parameters.size() ? type.parameters[index] : locals[index - type.parameters.size()];
  }
};

struct Dimension {
  std::uint32_t count = 0;
  std::uint32_t stride = 0;
};

/// The numbers in a global that share one name: the variable itself, or one field of all its structs.
struct Member {
  std::string path;  // "log.time"
  mote_type type = MOTE_INT;
  std::uint32_t offset = 0;
  std::vector<Dimension> dimensions;  // outermost first
};

struct Global {
  /// Beside the MOTE_GLOBAL_ flags: it is the slot's existing global of this name.
  static constexpr std::uint32_t external = 1 << 3;
  /// A watched global is its value, its previous value and a flag that it was written, each of four bytes.
  static constexpr std::uint32_t shadow_offset = 4;
  static constexpr std::uint32_t written_offset = 8;
  static constexpr std::uint32_t watched_size = 12;

  std::string name;
  std::uint32_t flags = 0;
  std::uint32_t size = 0;
  std::vector<Member> members;

  [[nodiscard]] bool has(std::uint32_t flag) const { return (flags & flag) != 0; }
  /// A number or an array of numbers, as opposed to structs.
  [[nodiscard]] bool is_plain() const { return members.size() == 1 && members[0].path == name; }
};

struct Import {
  enum class Kind : std::uint8_t { function, getter, setter };

  Kind kind = Kind::function;
  std::string pack;
  std::string name;
  std::string signature;  // as the pack declares it
  FunctionType type;      // of the arguments that are really passed

  bool operator==(const Import&) const = default;
};

/// The targets of `call_indirect`.
struct FunctionTable {
  FunctionType type;
  std::vector<std::uint32_t> entries;  // a function's index plus one, or 0 for none
};

/// How much of some limited resource the program would need on a chip. The name is a key under a manifest's `limits`.
struct Demand {
  std::string name;
  std::uint32_t amount = 0;
  SourceLine source;
};

struct Image {
  std::string language;
  bool is_exclusive = false;  // none of the slot's code runs while any of it waits
  std::vector<std::string> files;
  std::string constants;
  std::vector<Global> globals;
  std::vector<Import> imports;
  std::vector<Function> functions;
  std::vector<FunctionTable> tables;
  std::vector<Demand> demands;
  std::uint32_t initialiser = 0;  // runs first, before persistent variables are restored
  std::uint32_t entry = 0;        // runs next

  /// "file:line".
  [[nodiscard]] std::string place(SourceLine source) const;
};

using SharedImage = std::shared_ptr<const Image>;

std::string encode_image(const Image& image);
/// The bytes that the instructions of all functions take in a file.
std::size_t encoded_code_size(const Image& image);

/// Checks the encoding only: see `verify`. Throws Malformed or TooNew.
Image decode_image(std::string_view file);

/// Decodes and verifies, and throws an Error that names `path` and the way out.
Image load_image(std::string_view file, std::string_view path);

/// Whether a file is bytecode, mote's or Tasmota's, whatever its name.
bool looks_like_bytecode(std::string_view file);

}  // namespace mote
