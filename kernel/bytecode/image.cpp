#include "kernel/bytecode/image.hpp"

#include "kernel/base/bytes.hpp"
#include "kernel/base/error.hpp"
#include "kernel/bytecode/verifier.hpp"

namespace mote {
namespace {

constexpr Envelope envelope{"\x89TCB", 1};
constexpr std::string_view tasmota_magic{"TCC\0", 4};

class Encoder : public ByteWriter {
 public:
  void image(const Image& image) {
    text(image.language);
    number(image.is_exclusive ? 1 : 0);
    list(image.files, [&](const std::string& file) { text(file); });
    text(image.constants);
    list(image.globals, [&](const Global& item) { global(item); });
    list(image.imports, [&](const Import& item) { builtin(item); });
    list(image.functions, [&](const Function& item) { function(item); });
    list(image.tables, [&](const FunctionTable& table) {
      function_type(table.type);
      numbers(table.entries);
    });
    list(image.demands, [&](const Demand& demand) {
      text(demand.name);
      number(demand.amount);
      source_line(demand.source);
    });
    number(image.initialiser);
    number(image.entry);
  }

  void code(const Function& function) {
    list(function.code, [&](const Instruction& instruction) {
      number(static_cast<std::uint32_t>(instruction.opcode));
      const std::string_view immediates = traits(instruction.opcode).immediates;
      if (immediates == "s") return signed_number(static_cast<std::int32_t>(instruction.first));
      if (immediates == "b") return numbers(function.branch_tables[instruction.first]);
      if (!immediates.empty()) number(instruction.first);
      if (immediates.size() == 2) number(instruction.second);
    });
  }

 private:
  void numbers(const std::vector<std::uint32_t>& values) {
    list(values, [&](std::uint32_t value) { number(value); });
  }

  void types(const std::vector<ValueType>& values) {
    list(values, [&](ValueType type) { number(type.code()); });
  }

  void function_type(const FunctionType& type) {
    number(type.result.code());
    types(type.parameters);
  }

  void source_line(SourceLine source) {
    number(source.file);
    number(source.line);
  }

  void global(const Global& global) {
    text(global.name);
    number(global.flags);
    number(global.size);
    list(global.members, [&](const Member& member) {
      text(member.path);
      number(member.type);
      number(member.offset);
      list(member.dimensions, [&](Dimension dimension) {
        number(dimension.count);
        number(dimension.stride);
      });
    });
  }

  void builtin(const Import& import) {
    number(static_cast<std::uint32_t>(import.kind));
    text(import.pack);
    text(import.name);
    text(import.signature);
    function_type(import.type);
  }

  void function(const Function& function) {
    text(function.name);
    number(function.is_exported ? 1 : 0);
    function_type(function.type);
    types(function.locals);
    number(function.frame_size);
    code(function);
    for (std::size_t start = 0, end = 0; start < function.code.size(); start = end) {
      while (end < function.code.size() && function.code[end].source == function.code[start].source) ++end;
      number(end - start);
      source_line(function.code[start].source);
    }
  }
};

class Decoder : public ByteReader {
 public:
  using ByteReader::ByteReader;

  Image image() {
    Image image;
    image.language = text();
    image.is_exclusive = number(1) == 1;
    list(image.files, [&] { return std::string(text()); });
    image.constants = text();
    list(image.globals, [&] { return global(); });
    list(image.imports, [&] { return builtin(); });
    list(image.functions, [&] { return function(); });
    list(image.tables, [&] { return FunctionTable{function_type(), numbers()}; });
    list(image.demands, [&] { return Demand{std::string(text()), number(), source_line()}; });
    image.initialiser = number();
    image.entry = number();
    expect_end();
    return image;
  }

 private:
  std::vector<std::uint32_t> numbers() {
    std::vector<std::uint32_t> values;
    list(values, [&] { return number(); });
    return values;
  }

  ValueType type() {
    const std::uint32_t code = number(ValueType::array_bit + MOTE_UINT16);
    if (code % ValueType::array_bit > MOTE_UINT16) throw Malformed("a type is unknown");
    return ValueType::from_code(code);
  }

  std::vector<ValueType> types() {
    std::vector<ValueType> values;
    list(values, [&] { return type(); });
    return values;
  }

  FunctionType function_type() { return {type(), types()}; }
  SourceLine source_line() { return {number(), number()}; }

  Global global() {
    Global global{std::string(text()), number(), number(), {}};
    list(global.members, [&] {
      Member member{std::string(text()), static_cast<mote_type>(number(MOTE_UINT16)), number(), {}};
      list(member.dimensions, [&] { return Dimension{number(), number()}; });
      return member;
    });
    return global;
  }

  Import builtin() {
    const auto kind = static_cast<Import::Kind>(number(static_cast<std::uint32_t>(Import::Kind::setter)));
    return {kind, std::string(text()), std::string(text()), std::string(text()), function_type()};
  }

  Instruction instruction(Function& function) {
    Instruction instruction;
    instruction.opcode = static_cast<Opcode>(number(opcode_traits.size() - 1));
    const std::string_view immediates = traits(instruction.opcode).immediates;
    if (immediates == "s") {
      instruction.first = static_cast<std::uint32_t>(signed_number());
    } else if (immediates == "t") {
      instruction.first = type().code();
    } else if (immediates == "b") {
      instruction.first = static_cast<std::uint32_t>(function.branch_tables.size());
      function.branch_tables.push_back(numbers());
    } else if (!immediates.empty()) {
      instruction.first = number();
      if (immediates.size() == 2) instruction.second = number();
    }
    return instruction;
  }

  Function function() {
    Function function{std::string(text()), number(1) == 1, function_type(), types(), number(), {}, {}};
    list(function.code, [&] { return instruction(function); });
    for (std::size_t done = 0; done < function.code.size();) {
      std::uint32_t count = number(static_cast<std::uint32_t>(function.code.size() - done));
      for (const SourceLine source = source_line(); count > 0; --count) function.code[done++].source = source;
    }
    return function;
  }
};

}  // namespace

std::string Image::place(SourceLine source) const { return concat(files[source.file], ':', source.line); }

std::string encode_image(const Image& image) {
  Encoder encoder;
  encoder.image(image);
  return envelope.seal(encoder.bytes());
}

std::size_t encoded_code_size(const Image& image) {
  Encoder encoder;
  for (const Function& function : image.functions) encoder.code(function);
  return encoder.bytes().size();
}

Image decode_image(std::string_view file) { return Decoder(envelope.open(file)).image(); }

Image load_image(std::string_view file, std::string_view path) {
  if (file.starts_with(tasmota_magic)) {
    fail(Failure::program, path,
         "this bytecode was made by Tasmota's own TinyC compiler, whose format differs from mote's; "
         "give mote the program's source, the .tc file");
  }
  try {
    Image image = decode_image(file);
    verify(image);
    return image;
  } catch (const Malformed& problem) {
    fail(Failure::program, path, "bad bytecode: ", problem.what(), "; compile the source again");
  } catch (const TooNew& problem) {
    fail(Failure::program, path, problem.what(), "; upgrade mote, or compile the source with this one");
  }
}

bool looks_like_bytecode(std::string_view file) {
  return file.starts_with(envelope.magic) || file.starts_with(tasmota_magic);
}

}  // namespace mote
