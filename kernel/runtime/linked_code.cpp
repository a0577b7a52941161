#include "kernel/runtime/linked_code.hpp"

#include <map>

#include "kernel/base/error.hpp"
#include "kernel/runtime/imports.hpp"
#include "kernel/runtime/runtime.hpp"

namespace mote {
namespace {

/// Address space beyond the first image, for code that is linked later. A slot's memory never moves.
constexpr std::size_t linking_room = sizeof(void*) >= 8 ? 4 << 20 : 256 << 10;
constexpr std::uint32_t global_alignment = 4;

/// Inlined calls take no frame, so a limit that is meant to be a chip's exact one rules them out.
constexpr std::int64_t least_depth_for_inlining = 256;

constexpr std::int64_t shortest_sampling_interval = 100'000;
constexpr std::int64_t longest_sampling_interval = 3'200'000;

[[noreturn]] void refuse_size(const std::string& path, std::size_t limit, bool is_added) {
  fail(Failure::program, path, "the program's variables need more than ", limit, " bytes",
       is_added ? ", which is all that code can add to a running slot" : "; raise limits.memory");
}

}  // namespace

void check_memory(const Image& image, const Manifest& manifest, const std::string& path) {
  std::int64_t size = std::ssize(image.constants);
  for (const Global& global : image.globals) size += engine::align_up(global.size, global_alignment);
  if (const std::int64_t limit = manifest.limits.number("memory"); size > limit) refuse_size(path, limit, false);
}

engine::Linkage LinkedCode::lay_out(const Image& image, const std::string& path, std::size_t& end) const {
  std::size_t limit = runtime_.setup().manifest.limits.number("memory");
  const bool is_short_of_room = !units_.empty() && memory_.size() < limit;
  if (is_short_of_room) limit = memory_.size();
  const auto take = [&](std::size_t size) {
    const std::size_t offset = engine::align_up(end, global_alignment);
    end = offset + size;
    if (end > limit) refuse_size(path, limit, is_short_of_room);
    return static_cast<std::int32_t>(offset);
  };

  std::map<std::string_view, const PlacedGlobal*> existing;
  for (const PlacedGlobal& global : globals_) existing[global.declaration.name] = &global;
  engine::Linkage linkage;
  for (const Global& global : image.globals) {
    if (!global.has(Global::external)) {
      if (!units_.empty() && global.has(MOTE_GLOBAL_PERSISTENT)) {
        fail(Failure::program, path, "code that is added to a running slot cannot declare the persistent '",
             global.name, "'");
      }
      linkage.globals.push_back(take(global.size));
      continue;
    }
    const auto found = existing.find(global.name);
    if (found == existing.end() || found->second->declaration.size != global.size) {
      fail(Failure::program, path, "the code needs a global '", global.name, "' that the slot does not have");
    }
    linkage.globals.push_back(static_cast<std::int32_t>(found->second->data - memory()));
  }
  linkage.constants = take(image.constants.size());
  return linkage;
}

LinkedCode::Entries LinkedCode::link(SharedImage shared, const std::string& path, bool is_transient) {
  const Image& image = *shared;
  const engine::Jit* jit = runtime_.setup().engine() == Engine::jit ? &runtime_.jit().require() : nullptr;
  std::size_t end = used_;
  engine::Linkage linkage = lay_out(image, path, end);
  const std::vector<LoadedPack*> needed =
      runtime_.packs().require(needed_packs(image, runtime_.setup(), Slot::of(slot_).choice(), path));
  const auto pack_of = [&](const Import& import) { return *std::ranges::find(needed, import.pack, &LoadedPack::name); };
  for (const Import& import : image.imports)
    linkage.builtins.push_back(bind_import(import, pack_of(import)->library, path));

  if (units_.empty()) memory_ = Mapping(end + linking_room);
  for (LoadedPack* pack : needed) attach(*pack, path);
  for (std::size_t index = 0; index < image.imports.size(); ++index) {
    LoadedPack* pack = pack_of(image.imports[index]);
    void* slot_state = std::ranges::find(packs_, pack, &Attachment::pack)->state;
    linkage.builtins[index].call = {sizeof(mote_call), 0, nullptr, &pack->host, slot_, pack->state, slot_state};
  }

  const auto is_own = [](const Global& global) { return !global.has(Global::external); };
  if (is_transient && std::ranges::none_of(image.globals, is_own)) {
    transients_.push_back({used_, functions_.size()});
  } else {
    transients_.clear();
  }
  // An image that has been freed may have left its constants here.
  if (!units_.empty()) std::memset(memory() + used_, 0, end - used_);
  used_ = end;
  linkage.memory = memory();
  std::memcpy(memory() + linkage.constants, image.constants.data(), image.constants.size());
  for (std::size_t index = 0; index < image.globals.size(); ++index) {
    const Global& global = image.globals[index];
    if (!global.has(Global::external)) globals_.push_back({global, memory() + linkage.globals[index]});
  }

  const bool inlines = runtime_.setup().options.optimizes &&
                       runtime_.setup().manifest.limits.number("call_depth") >= least_depth_for_inlining;
  engine::Unit& unit = units_.emplace_back(std::move(shared), std::move(linkage),
                                           engine::LoweringOptions{runtime_.setup().options.optimizes, inlines});
  if (jit != nullptr) unit.compile_all(*jit);
  const std::size_t first = functions_.size();
  for (std::uint32_t index = 0; index < unit.image().functions.size(); ++index) functions_.push_back({&unit, index});
  return {static_cast<std::int32_t>(first + unit.image().initialiser),
          static_cast<std::int32_t>(first + unit.image().entry)};
}

void LinkedCode::unlink_transients(std::int32_t latest_in_use) {
  for (; !transients_.empty() && std::cmp_greater(transients_.back().functions, latest_in_use);
       transients_.pop_back()) {
    used_ = transients_.back().used;
    functions_.resize(transients_.back().functions);
    units_.pop_back();
  }
}

void LinkedCode::attach(LoadedPack& pack, const std::string& path) {
  if (std::ranges::count(packs_, &pack, &Attachment::pack) > 0) return;
  void* state = nullptr;
  if (const auto start = pack.library.pack.start_slot; start != nullptr && !start(pack.state, slot_, &state)) {
    fail(Failure::setup, path, "pack '", pack.name(), "' could not start for this program");
  }
  packs_.push_back({&pack, state});
}

void LinkedCode::detach_packs() {
  while (!packs_.empty()) {
    const Attachment last = packs_.back();
    packs_.pop_back();
    if (const auto stop = last.pack->library.pack.stop_slot) stop(last.pack->state, last.state);
  }
}

std::int32_t LinkedCode::find_function(std::string_view name) const {
  auto number = static_cast<std::int32_t>(functions_.size()) - 1;
  while (number >= 0 && !(function(number).is_exported && function(number).name == name)) --number;
  return number;
}

const Function& LinkedCode::function(std::int32_t number) const {
  return functions_[number].unit->image().functions[functions_[number].index];
}

const engine::Routine& LinkedCode::routine(std::int32_t number) {
  return functions_[number].unit->routine(functions_[number].index);
}

std::vector<std::int32_t> LinkedCode::find_callbacks(std::uint32_t flag) const {
  std::vector<std::int32_t> found;
  for (const Attachment& attachment : packs_) {
    for (const mote_builtin& builtin : attachment.pack->library.builtins) {
      if (builtin.kind != MOTE_CALLBACK || (builtin.flags & flag) == 0) continue;
      if (const std::int32_t number = find_function(builtin.name); number >= 0) found.push_back(number);
    }
  }
  return found;
}

std::int32_t LinkedCode::find_global(const void* data) const {
  const auto* address = static_cast<const std::byte*>(data);
  const auto next = std::ranges::upper_bound(globals_, address, std::less(), &PlacedGlobal::data);
  if (next == globals_.begin() || !std::less()(address, next[-1].data + next[-1].declaration.size)) return -1;
  return static_cast<std::int32_t>(next - globals_.begin() - 1);
}

std::string LinkedCode::describe_interface() const {
  Image image;
  for (const PlacedGlobal& global : globals_) image.globals.push_back(global.declaration);
  for (const auto& [unit, index] : functions_) {
    const Function& function = unit->image().functions[index];
    if (function.is_exported) image.functions.push_back({function.name, true, function.type});
  }
  return encode_image(image);
}

std::vector<engine::CallSite> LinkedCode::describe(const engine::Step* step) const {
  std::vector<engine::CallSite> sites;
  for (const engine::Unit& unit : units_) unit.describe(step, sites);
  return sites;
}

void LinkedCode::sample(const engine::Step* step) {
  const engine::Jit* jit = runtime_.setup().engine() != Engine::interpreter ? runtime_.jit().find() : nullptr;
  const std::int64_t fuel = std::exchange(unsampled_, 0);
  sampling_interval_ = std::min(2 * sampling_interval_, longest_sampling_interval);
  for (engine::Unit& unit : units_) {
    const engine::Routine* routine = jit != nullptr ? unit.find(step) : nullptr;
    if (routine != nullptr && unit.notice(*jit, *routine, fuel)) sampling_interval_ = shortest_sampling_interval;
  }
}

}  // namespace mote
