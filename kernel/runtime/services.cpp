#include "kernel/runtime/services.hpp"

#include "kernel/base/error.hpp"
#include "kernel/runtime/runtime.hpp"
#include "mote/services/commands.h"
#include "mote/services/compilers.h"
#include "mote/services/slots.h"
#include "mote/services/tasks.h"

namespace mote {
namespace {

// Tasks

std::int32_t spawn(mote_slot* slot, std::int32_t function) noexcept {
  return Slot::of(slot).takes_work() ? Slot::of(slot).scheduler().spawn(function) : -1;
}

bool kill(mote_slot* slot, std::int32_t function) noexcept { return Slot::of(slot).scheduler().kill(function); }
bool is_running(mote_slot* slot, std::int32_t function) noexcept {
  return Slot::of(slot).scheduler().is_spawned(function);
}

constexpr mote_tasks tasks{sizeof(mote_tasks), spawn, kill, is_running};

// Slots

mote_slot* slot_at(const mote_host* host, std::uint32_t index) noexcept {
  for (const auto& [number, entry] : LoadedPack::of(host).runtime.slots().entries()) {
    if (entry.slot && index-- == 0) return entry.slot.get();
  }
  return nullptr;
}

void status(mote_slot* slot, mote_slot_status* status) noexcept {
  mote_slot_status known = Slot::of(slot).status();
  for (const auto& [number, entry] : Slot::of(slot).runtime().slots().entries()) {
    if (entry.slot.get() == slot) known.number = number;
  }
  write_sized(status, known);
}

mote_slot* load(const mote_host* host, const char* path) noexcept {
  Runtime& runtime = LoadedPack::of(host).runtime;
  try {
    auto program = runtime.compilers().build({path});
    return program ? &runtime.start({path}, std::move(program->image)) : nullptr;
  } catch (const std::exception& problem) {
    runtime.console().message(problem.what());
    return nullptr;
  }
}

void stop(mote_slot* slot) noexcept { Slot::of(slot).request_stop(); }
bool save(mote_slot* slot) noexcept { return Slot::of(slot).save(); }

const void* find_service(mote_slot* slot, const char* name, std::uint32_t version) noexcept {
  return Slot::of(slot).runtime().packs().find_service(name, version, &Slot::of(slot).choice());
}

mote_id sleep(mote_slot* slot, std::int64_t duration) noexcept {
  return Slot::of(slot).runtime().slots().sleep(Slot::of(slot), duration);
}

bool wake(const mote_host* host, mote_id sleep) noexcept { return LoadedPack::of(host).runtime.slots().wake(sleep); }

bool set_helper(const mote_host* host, const char* name, const std::uint8_t* image, std::size_t size) noexcept {
  Runtime& runtime = LoadedPack::of(host).runtime;
  try {
    const std::string_view file(reinterpret_cast<const char*>(image), size);
    runtime.packs().set_helper(LoadedPack::of(host), name,
                               image != nullptr ? std::make_shared<const Image>(load_image(file, name)) : nullptr);
    return true;
  } catch (const std::exception& problem) {
    runtime.console().message(problem.what());
    return false;
  }
}

constexpr mote_slots slots{sizeof(mote_slots), slot_at, status, load,      stop, save,
                           find_service,       sleep,   wake,   set_helper};

// Commands

Commands& commands_of(const mote_host* host) { return LoadedPack::of(host).runtime.commands(); }

mote_command view_of(const Command& command) {
  const std::optional<std::int32_t> number = command.number();
  return {sizeof(mote_command),      command.id,         command.word.c_str(),      command.payload.c_str(),
          command.index.value_or(1), number.value_or(0), command.index.has_value(), number.has_value()};
}

mote_id add_command(const mote_host* host, mote_slot* slot, const char* name, std::uint32_t flags,
                    mote_command_handler handler, void* user) noexcept {
  const Loop::Owner owner{&LoadedPack::of(host), slot != nullptr ? &Slot::of(slot) : nullptr};
  return commands_of(host).add(owner, name, flags, [handler, user](const Command& command) {
    const mote_command view = view_of(command);
    handler(user, &view);
  });
}

void remove_command(const mote_host* host, mote_id id) noexcept { commands_of(host).remove(id); }

void reply(const mote_host* host, mote_id command, const char* json) noexcept {
  json != nullptr ? commands_of(host).reply(command, json) : commands_of(host).refuse(command, "");
}

void execute(const mote_host* host, const char* line, mote_reply_action done, void* user) noexcept {
  commands_of(host).execute(&LoadedPack::of(host), line, Command::Origin::pack,
                            [done, user](const std::string& json, bool is_quiet) {
                              if (done != nullptr) done(user, json.c_str(), is_quiet);
                            });
}

void refuse(const mote_host* host, mote_id command, const char* reason) noexcept {
  commands_of(host).refuse(command, reason);
}

void observe(const mote_host* host, mote_command_observer observer, void* user) noexcept {
  commands_of(host).observe(&LoadedPack::of(host), [observer, user](const Command& command, const std::string& json) {
    const mote_command view = view_of(command);
    observer(user, &view, json.c_str(), command.is_quiet);
  });
}

void pass(const mote_host* host, mote_id command) noexcept { commands_of(host).pass(command); }

constexpr mote_commands commands{
    sizeof(mote_commands), add_command, remove_command, reply, execute, refuse, observe, pass};

// The journal

void follow(const mote_host* host, mote_journal_reader reader, void* user) noexcept {
  LoadedPack::of(host).runtime.console().follow(&LoadedPack::of(host), reader, user);
}

constexpr mote_journal journal{sizeof(mote_journal), follow};

// Compilers

/// Builds the request, and links it into the slot if there is one. False if anything failed.
bool build(const mote_host* host, const mote_compile_request* given, mote_slot* slot, std::int32_t& starter) noexcept {
  Runtime& runtime = LoadedPack::of(host).runtime;
  const mote_compile_request request = read_sized(given);
  CompileJob job{request.is_among_files ? concat(runtime.data_folder(), "/fs", request.path) : request.path};
  job.is_confined = request.is_among_files;
  if (request.language != nullptr) job.language = request.language;
  job.list = request.list;
  job.list_user = request.user;
  if (request.text != nullptr) job.text.emplace(request.text, request.length);
  if (slot != nullptr) job.base_image = Slot::of(slot).code().describe_interface();
  if (request.report != nullptr)
    job.report = [&](const mote_diagnostic& found) { request.report(request.user, &found); };
  const auto report = [&](const char* message) {
    const mote_diagnostic diagnostic{sizeof(mote_diagnostic), MOTE_ERROR, request.path, 0, 0, message, ""};
    job.report ? job.report(diagnostic) : runtime.console().message(render(diagnostic));
  };
  try {
    auto program = runtime.compilers().build(job);
    if (!program) return false;
    if (slot != nullptr)
      starter = Slot::of(slot).extend(decode_image(program->file), request.path, request.is_transient);
    if (request.emit != nullptr) {
      request.emit(request.user, reinterpret_cast<const std::uint8_t*>(program->file.data()), program->file.size());
    }
    return true;
  } catch (const Error& problem) {
    report(problem.message());
  } catch (const std::exception& problem) {
    report(problem.what());
  }
  return false;
}

bool compile(const mote_host* host, const mote_compile_request* request) noexcept {
  std::int32_t unused = 0;
  return build(host, request, nullptr, unused);
}

std::int32_t link(const mote_host* host, mote_slot* slot, const mote_compile_request* request) noexcept {
  std::int32_t starter = -1;
  build(host, request, slot, starter);
  return starter;
}

const char* describe(const mote_host* host, std::uint32_t index, mote_declaration* declaration) noexcept {
  for (const CataloguedPack& pack : LoadedPack::of(host).runtime.setup().catalogue.packs()) {
    if (!pack.is_enabled) continue;
    if (index < pack.index.builtins.size()) {
      write_sized(declaration, pack.index.builtins[index].declaration);
      return pack.index.builtins[index].doc;
    }
    index -= pack.index.builtins.size();
  }
  return nullptr;
}

constexpr mote_compilers compilers{sizeof(mote_compilers), compile, link, describe};

}  // namespace

void offer_runtime_services(Packs& packs) {
  packs.offer(nullptr, MOTE_COMMANDS_SERVICE, MOTE_COMMANDS_VERSION, &commands);
  packs.offer(nullptr, MOTE_JOURNAL_SERVICE, MOTE_JOURNAL_VERSION, &journal);
  packs.offer(nullptr, MOTE_TASKS_SERVICE, MOTE_TASKS_VERSION, &tasks);
  packs.offer(nullptr, MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION, &slots);
  packs.offer(nullptr, MOTE_COMPILERS_SERVICE, MOTE_COMPILERS_VERSION, &compilers);
}

}  // namespace mote
