#include "tests/plugins/hostile/calls.hpp"

#include <bit>
#include <cmath>
#include <cstring>

#include "kernel/base/json.hpp"
#include "kernel/base/text.hpp"
#include "kernel/bytecode/signature.hpp"

namespace mote::hostile {
namespace {

using Kind = Parameter::Kind;

constexpr std::uint32_t fence_size = 64;
constexpr SourceLine source{0, 1};

// Most arguments are plausible, or no call would get past its first check.
constexpr auto plausible =
    std::to_array<std::int32_t>({0, 0, 1, 1, 1, 2, 2, 3, 4, 5, 6, 8, 10, 16, 32, 64, 100, 9600, 16000});
constexpr auto extreme = std::to_array<std::int32_t>({-1, -2, -100, 255, 256, 32767, -32768, 65535, 65536, 1 << 24,
                                                      1 << 30, INT32_MAX, INT32_MAX - 1, INT32_MIN, INT32_MIN + 1});
constexpr auto reals =
    std::to_array<float>({0, 1, 2, 3, -1, 0.5F, 100, 1e-40F, 3e9F, -3e9F, 3e38F, -3e38F, INFINITY, -INFINITY, NAN});
constexpr auto lengths = std::to_array<std::uint32_t>({1, 2, 3, 4, 6, 8, 16, 16, 32, 64, 300});
// clang-format off
constexpr auto texts = std::to_array<std::string_view>({
    "", "a", "a", "w", "r", "idle", "/a.txt", "/a.txt", "/", "../outside", "/a.jpg", "12", "-2147483649", "1e99", "a,b|c",
    "%s%s%d", "%*d%n%", "%2147483647d", "%.999f", "127.0.0.1", "http://127.0.0.1:1/", R"({"a":{"b":[1,2)", "a#b[9]",
    "2026-01-15T12:00:00", "9999-99-99T99:99:99", "180D", "00:11:22:33:44:55", "314-15-926", "0123456789abcdef",
    "[x2147483647y-9r99:99]a", "\xff\xfe\xc3", "\t\r\n"});
// clang-format on

class Maker {
 public:
  Maker(const PackIndex& pack, std::uint32_t seed) : pack_(pack), random_(seed) {
    calls_.image.files = {"calls"};
    add_function({.name = "idle", .is_exported = true}, "");
    for (const IndexedBuiltin& builtin : pack.builtins) {
      if (builtin.declaration.kind <= MOTE_VARIABLE) builtins_.push_back(&builtin.declaration);
    }
  }

  void add_call() {
    const mote_declaration& builtin = *one_of(builtins_);
    Import import{Import::Kind::function, pack_.name, builtin.name, builtin.signature};
    std::string spelling = builtin.signature;
    if (builtin.kind == MOTE_VARIABLE) {
      import.kind = builtin.is_writable && chance(50) ? Import::Kind::setter : Import::Kind::getter;
      spelling = import.kind == Import::Kind::setter ? concat("void(", spelling, ')') : spelling + "()";
    }
    const Signature signature = Signature::parse(spelling);
    std::size_t count = signature.least_arguments();
    while (signature.takes(count + 1) && chance(60)) ++count;

    code_.clear();
    shown_.clear();
    import.type.result = signature.result;
    if (signature.result == int_type) emit(Opcode::global, result_global_ = add_global(MOTE_INT, std::string(4, 0)));
    for (std::size_t index = 0; index < count; ++index)
      import.type.parameters.push_back(push(signature.parameter_for(index)));
    emit(Opcode::call_builtin, calls_.image.imports.size());
    if (signature.result == int_type) results_.push_back(result_global_);
    if (!signature.result.is_void())
      emit(signature.result == int_type ? Opcode::put : Opcode::drop, signature.result == int_type ? MOTE_INT : 0);
    calls_.image.imports.push_back(import);
    add_function({.name = builtin.name, .code = code_}, concat(builtin.name, '(', join(shown_, ", "), ')'));
  }

  Calls finish() && { return std::move(calls_); }

 private:
  bool chance(unsigned percent) { return random_() % 100 < percent; }

  template <class List, class Item = std::ranges::range_value_t<List>>
  Item one_of(const List& list) {
    return list[random_() % list.size()];
  }

  void emit(Opcode opcode, std::size_t first = 0) {
    code_.push_back({opcode, static_cast<std::uint32_t>(first), 0, source});
  }

  void add_function(Function function, std::string description) {
    function.code.push_back({Opcode::leave, 0, 0, source});
    calls_.image.functions.push_back(std::move(function));
    calls_.descriptions.push_back(std::move(description));
  }

  /// It starts at a multiple of 8, since the sanitizer can guard only the end of 8 bytes. It is declared as one number,
  /// so that a pack which lists the globals does not take the fence for elements.
  std::uint32_t add_global(mote_type type, const std::string& content) {
    std::vector<Global>& globals = calls_.image.globals;
    const auto size = static_cast<std::uint32_t>(content.size());
    const std::string name = concat('g', globals.size());
    globals.push_back({name, 0, (size + 7) / 8 * 8 + fence_size, {{name, type}}});
    calls_.contents.push_back(content);
    return static_cast<std::uint32_t>(globals.size() - 1);
  }

  std::int32_t number(mote_type type) {
    if (type == MOTE_FLOAT) return std::bit_cast<std::int32_t>(one_of(reals));
    return chance(25) ? one_of(extreme) : one_of(plausible);
  }

  ValueType push_number(ValueType type) {
    // What a recent call has returned may be a handle.
    if (type == int_type && !results_.empty() && chance(25)) {
      emit(Opcode::global, results_[results_.size() - 1 - random_() % std::min<std::size_t>(results_.size(), 8)]);
      emit(Opcode::get, MOTE_INT);
      shown_.emplace_back("a result");
      return type;
    }
    const std::int32_t bits = number(type.element);
    emit(type == int_type ? Opcode::int_constant : Opcode::float_constant, static_cast<std::uint32_t>(bits));
    shown_.push_back(type == int_type ? concat(bits) : std::to_string(std::bit_cast<float>(bits)));
    return type;
  }

  std::string elements(mote_type type, bool is_text) {
    std::string text(is_text ? one_of(texts) : "");
    const std::size_t length = is_text && !text.empty() && chance(20) ? text.size() : text.size() + one_of(lengths);
    if (is_text && chance(10)) text.resize(length, 'x');
    std::string content;
    for (std::size_t index = 0; index < length; ++index) {
      const std::int32_t bits = !is_text ? number(type) : index < text.size() ? text[index] : 0;
      content.append(reinterpret_cast<const char*>(&bits), mote_type_size(type));
    }
    shown_.push_back(concat(type_name(type), '[', length, "] ", is_text ? json::text(text.substr(0, 30)) : ""));
    return content;
  }

  ValueType push_array(const Parameter& parameter) {
    ValueType type{MOTE_VOID, true};
    while (type.element == MOTE_VOID || !parameter.accepts(type))
      type.element = chance(60) ? MOTE_CHAR : static_cast<mote_type>(MOTE_INT + random_() % MOTE_UINT16);
    if (type == latest_type_ && chance(10)) {
      shown_.emplace_back("the same array");
    } else {
      const bool is_variable = parameter.kind == Kind::reference;
      const bool is_text = !is_variable && type.element != MOTE_FLOAT &&
                           (parameter.element == Parameter::Class::text || parameter.kind != Kind::array || chance(30));
      latest_array_ =
          add_global(type.element, elements(type.element, is_text).substr(0, is_variable ? 4 : std::string::npos));
      latest_type_ = type;
    }
    emit(Opcode::global, latest_array_);
    code_.push_back({Opcode::field, 0, static_cast<std::uint32_t>(calls_.contents[latest_array_].size()), source});
    if (parameter.kind != Kind::reference && chance(10)) {
      const std::int32_t offset = chance(60) ? -1 : 1;
      emit(Opcode::int_constant, static_cast<std::uint32_t>(offset));
      emit(Opcode::slice, mote_type_size(type.element));
      shown_.back() += offset < 0 ? " emptied" : " + 1";
    }
    return type;
  }

  ValueType push(const Parameter& parameter) {
    if (parameter.kind == Kind::mode && chance(90)) {
      emit(Opcode::int_constant, static_cast<std::uint32_t>(parameter.mode));
      shown_.push_back(concat(parameter.mode));
      return int_type;
    }
    if (parameter.kind <= Kind::mode) return push_number(parameter.number_type());
    if (parameter.kind == Kind::value && chance(60)) return push_number(chance(50) ? int_type : float_type);
    return push_array(parameter);
  }

  const PackIndex& pack_;
  std::mt19937 random_;
  std::vector<const mote_declaration*> builtins_;
  Calls calls_;
  std::vector<std::uint32_t> results_;  // the globals that hold them
  std::uint32_t result_global_ = 0;
  std::uint32_t latest_array_ = 0;
  ValueType latest_type_;
  // Of the current call.
  std::vector<Instruction> code_;
  std::vector<std::string> shown_;
};

}  // namespace

Calls make_calls(const PackIndex& pack, std::size_t count, std::uint32_t seed) {
  Maker maker(pack, seed);
  for (std::size_t call = 0; call < count; ++call) maker.add_call();
  return std::move(maker).finish();
}

}  // namespace mote::hostile
