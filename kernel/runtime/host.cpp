#include "kernel/runtime/host.hpp"

#include "kernel/base/error.hpp"
#include "kernel/base/unicode.hpp"
#include "kernel/runtime/runtime.hpp"
#include "mote/cpp/arrays.hpp"

namespace mote {
namespace {

Runtime& runtime_of(const mote_host* host) { return LoadedPack::of(host).runtime; }
Scheduler& scheduler_of(const mote_call* call) { return Slot::of(call->slot).scheduler(); }

Loop::Owner owner(const mote_host* host, mote_slot* slot) {
  return {&LoadedPack::of(host), slot != nullptr ? &Slot::of(slot) : nullptr};
}

void log(const mote_host* host, std::uint32_t level, const char* text) noexcept {
  runtime_of(host).log(level, text, LoadedPack::of(host).name());
}

std::uint32_t log_level(const mote_host* host, std::uint32_t level) noexcept {
  return runtime_of(host).log_level(level);
}

void print(const mote_host* host, const char* bytes, std::size_t count) noexcept {
  runtime_of(host).console().print({bytes, count});
}

const char* setting(const mote_host* host, const char* key) noexcept {
  const std::string* value = LoadedPack::of(host).entry.settings.find(key);
  return value != nullptr ? value->c_str() : nullptr;
}

const char* setting_child(const mote_host* host, const char* key, std::uint32_t index) noexcept {
  LoadedPack& pack = LoadedPack::of(host);
  auto children = pack.setting_children.find(key);
  if (children == pack.setting_children.end())
    children = pack.setting_children.emplace(key, pack.entry.settings.children(key)).first;
  return index < children->second.size() ? children->second[index].c_str() : nullptr;
}

void refuse_setting(const mote_host* host, const char* key, const char* message) noexcept {
  const LoadedPack& pack = LoadedPack::of(host);
  const std::string* place = pack.entry.settings.place_of(key);
  runtime_of(host).log(MOTE_LOG_ERROR, concat(pack.name(), '.', key, ' ', message), place ? *place : "mote");
}

bool is_sealed(const mote_host* host) noexcept { return runtime_of(host).setup().options.is_sealed; }

std::int64_t limit(const mote_host* host, const char* key) noexcept {
  return runtime_of(host).setup().manifest.limits.number(key);
}

const char* data_folder(const mote_host* host, bool create) noexcept {
  const std::string& folder = runtime_of(host).data_folder();
  try {
    if (create) make_folders(folder);
    return folder.c_str();
  } catch (const FileError& problem) {
    runtime_of(host).log(MOTE_LOG_ERROR, concat("cannot make the data folder: ", problem.what()), folder);
    return nullptr;
  }
}

std::size_t decode(const mote_host* /*host*/, const char* bytes, std::size_t count, char* text) noexcept {
  return decode_text({bytes, count}).copy(text, 3 * count);
}

int replace_private_file(const mote_host* /*host*/, const char* path, const char* bytes, std::size_t count) noexcept {
  try {
    replace_file(path, {bytes, count}, 0600);
    return 0;
  } catch (const FileError& problem) {
    return problem.code;
  }
}

std::int32_t utc_offset(const mote_host* host, std::int64_t unix_time) noexcept {
  return runtime_of(host).utc_offset(unix_time);
}

std::int64_t now(const mote_host* host) noexcept { return runtime_of(host).clock().now(); }
std::int64_t wall_clock(const mote_host* host) noexcept { return runtime_of(host).clock().wall_clock(); }
bool is_virtual_time(const mote_host* host) noexcept { return runtime_of(host).clock().is_virtual(); }

mote_id start_timer(const mote_host* host, mote_slot* slot, std::int64_t due, std::int64_t period, std::uint32_t flags,
                    mote_action action, void* user) noexcept {
  Loop& loop = runtime_of(host).loop();
  if (slot != nullptr && Slot::of(slot).has_ended()) return loop.new_id();
  if (slot != nullptr && Slot::of(slot).choice().is_helper) flags &= ~MOTE_KEEP_ALIVE;
  return loop.start_timer(owner(host, slot), due, period, flags, [action, user] { action(user); });
}

mote_id watch(const mote_host* host, mote_slot* slot, int descriptor, std::uint32_t flags, mote_watch_action action,
              void* user) noexcept {
  return runtime_of(host).loop().watch(owner(host, slot), descriptor, flags,
                                       [action, user](std::uint32_t events) { action(user, events); });
}

void cancel(const mote_host* host, mote_id id) noexcept { runtime_of(host).loop().cancel(id); }

void post(const mote_host* host, mote_action action, void* user) noexcept {
  runtime_of(host).loop().post(owner(host, nullptr), [action, user] { action(user); });
}

void fault(mote_call* call, const char* message) noexcept { scheduler_of(call).raise_fault(message); }
void warn(mote_call* call, const char* message) noexcept { scheduler_of(call).warn(message); }
bool in_callback(mote_call* call) noexcept { return scheduler_of(call).in_callback(); }
mote_id caller(mote_call* call) noexcept { return scheduler_of(call).caller(); }
std::int32_t entry(mote_call* call) noexcept { return scheduler_of(call).entry(); }
void poll_clock(mote_call* call, std::int64_t resolution) noexcept { scheduler_of(call).poll_clock(resolution); }
void call_instead(mote_call* call, std::int32_t function) noexcept { scheduler_of(call).call_instead(function); }

void sleep(mote_call* call, std::int64_t duration, std::uint32_t flags) noexcept {
  scheduler_of(call).sleep(duration, (flags & MOTE_HOLD_SLOT) != 0);
}

mote_id suspend(mote_call* call, std::uint32_t flags, mote_action cancelled, void* user) noexcept {
  return scheduler_of(call).suspend(*call, flags, [cancelled, user] {
    if (cancelled != nullptr) cancelled(user);
  });
}

bool resume(const mote_host* host, mote_id wait, mote_continuation finish, void* user) noexcept {
  Scheduler* scheduler = runtime_of(host).find_suspension(wait);
  return scheduler != nullptr && scheduler->resume(wait, [&](mote_call& call) { return finish(&call, user); });
}

const char* slot_name(const mote_host* /*host*/, mote_slot* slot) noexcept { return Slot::of(slot).name().c_str(); }

std::int32_t find_function(const mote_host* /*host*/, mote_slot* slot, const char* name) noexcept {
  return Slot::of(slot).code().find_function(name);
}

bool fire(const mote_host* /*host*/, mote_slot* slot, std::int32_t function, std::uint32_t firing,
          const mote_value* arguments, std::uint32_t count, mote_completion done, void* user) noexcept {
  Task::Completion completion;
  if (done != nullptr) completion = [done, user](bool completed, mote_scalar result) { done(user, completed, result); };
  return Slot::of(slot).fire(function, firing, {arguments, count}, std::move(completion));
}

std::int32_t find_global(const mote_host* /*host*/, mote_slot* slot, const void* data) noexcept {
  return Slot::of(slot).code().find_global(data);
}

std::optional<mote_global> describe_global(mote_slot* slot, std::int32_t number) {
  const std::vector<PlacedGlobal>& globals = Slot::of(slot).code().globals();
  if (number < 0 || std::cmp_greater_equal(number, globals.size())) return std::nullopt;
  const auto& [global, data] = globals[number];
  const bool is_scalar = global.is_plain() && global.members[0].dimensions.empty();
  const mote_type type = global.is_plain() ? global.members[0].type : MOTE_BYTE;
  const auto length = static_cast<std::uint32_t>(is_scalar ? 1 : global.size / mote_type_size(type));
  return mote_global{sizeof(mote_global), global.flags, global.name.c_str(),
                     mote_value{{.data = data}, length, static_cast<std::uint8_t>(type), true}, is_scalar};
}

bool read_global(const mote_host* /*host*/, mote_slot* slot, std::int32_t number, mote_global* global) noexcept {
  const auto found = describe_global(slot, number);
  if (found) write_sized(global, *found);
  return found.has_value();
}

bool write_global(const mote_host* /*host*/, mote_slot* slot, std::int32_t number, const mote_value* value) noexcept {
  const auto global = describe_global(slot, number);
  if (!global || !global->is_scalar || value->is_array) return false;
  if ((global->flags & MOTE_GLOBAL_WATCHED) != 0) {
    const MutableArray cells({global->value.as, Global::watched_size / engine::number_size, MOTE_INT, true});
    cells.set_cell(Global::shadow_offset / engine::number_size, cells.cell(0));
    cells.set_cell(Global::written_offset / engine::number_size, 1);
  }
  MutableArray(global->value).set_element(0, *value);
  return true;
}

bool offer_service(const mote_host* host, const char* name, std::uint32_t version, const void* table) noexcept {
  return runtime_of(host).packs().offer(&LoadedPack::of(host), name, version, table);
}

void withdraw_service(const mote_host* host, const char* name) noexcept {
  runtime_of(host).packs().withdraw(&LoadedPack::of(host), name);
}

const void* find_service(const mote_host* host, const char* name, std::uint32_t version) noexcept {
  return runtime_of(host).packs().find_service(name, version);
}

const void* load_service(const mote_host* host, const char* name, std::uint32_t version) noexcept {
  try {
    return runtime_of(host).packs().load_service(name, version);
  } catch (const Error& error) {
    runtime_of(host).console().message(error.what());
    return nullptr;
  }
}

}  // namespace

mote_host make_host_table(LoadedPack& pack) {
  return {
      .size = sizeof(mote_host),
      .runtime_data = &pack,
      .log = log,
      .log_level = log_level,
      .print = print,
      .setting = setting,
      .setting_child = setting_child,
      .refuse_setting = refuse_setting,
      .is_sealed = is_sealed,
      .limit = limit,
      .data_folder = data_folder,
      .replace_file = replace_private_file,
      .decode_text = decode,
      .now = now,
      .wall_clock = wall_clock,
      .utc_offset = utc_offset,
      .is_virtual_time = is_virtual_time,
      .start_timer = start_timer,
      .watch = watch,
      .cancel = cancel,
      .post = post,
      .fault = fault,
      .warn = warn,
      .in_callback = in_callback,
      .caller = caller,
      .entry = entry,
      .sleep = sleep,
      .suspend = suspend,
      .poll_clock = poll_clock,
      .call_instead = call_instead,
      .resume = resume,
      .slot_name = slot_name,
      .find_function = find_function,
      .fire = fire,
      .find_global = find_global,
      .read_global = read_global,
      .write_global = write_global,
      .offer_service = offer_service,
      .withdraw_service = withdraw_service,
      .find_service = find_service,
      .load_service = load_service,
  };
}

}  // namespace mote
