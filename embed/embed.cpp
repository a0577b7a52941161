#include "mote/embed.h"

#include <dlfcn.h>

#include "kernel/base/error.hpp"
#include "kernel/control/control.hpp"

namespace mote {
namespace {

class HostConsole final : public Console {
 public:
  explicit HostConsole(const mote_embedding& embedding) : embedding_(embedding) {}

  void print(std::string_view bytes) override {
    embedding_.print != nullptr ? embedding_.print(embedding_.user, bytes.data(), bytes.size())
                                : standard_.print(bytes);
  }
  bool flush() override { return embedding_.print != nullptr || standard_.flush(); }
  void message(std::string_view text) override {
    embedding_.message != nullptr ? embedding_.message(embedding_.user, std::string(text).c_str())
                                  : standard_.message(text);
  }

 private:
  mote_embedding embedding_;
  StandardConsole standard_;
};

Options options_of(const mote_embedding& embedding) {
  // The packs and the languages lie beside this library.
  Dl_info library{};
  ::dladdr(reinterpret_cast<void*>(&options_of), &library);
  Options options{.home = resolve_path(folder_of(real_path(library.dli_fname).value_or(".")), "mote")};
  if (embedding.manifest != nullptr) options.manifest = embedding.manifest;
  if (embedding.data_folder != nullptr) options.data_folder = embedding.data_folder;
  for (const auto* setting = embedding.settings; setting != nullptr && *setting != nullptr; ++setting)
    options.assignments.emplace_back(*setting);
  options.has_virtual_time = embedding.has_virtual_time;
  options.own_pack = embedding.pack;
  return options;
}

/// No exception may reach the host.
template <class Action>
bool guarded(Console& console, const Action& action) noexcept {
  try {
    return action();
  } catch (const std::exception& problem) {
    console.message(problem.what());
    return false;
  }
}

}  // namespace
}  // namespace mote

struct mote_runtime {
  explicit mote_runtime(const mote_embedding& embedding)
      : console(embedding), runtime(std::make_shared<const mote::Setup>(mote::options_of(embedding)), console) {}

  mote::HostConsole console;
  mote::Runtime runtime;
  mote::Control control{runtime};
  std::optional<std::string> reply;
};

mote_runtime* mote_open(const mote_embedding* embedding) {
  const mote_embedding given = mote::read_sized(embedding);
  mote::HostConsole console(given);
  mote_runtime* runtime = nullptr;
  mote::guarded(console, [&] { return (runtime = new mote_runtime(given)) != nullptr; });
  return runtime;
}

bool mote_start(mote_runtime* runtime, const char* path, const char* text) {
  return mote::guarded(runtime->console, [&] {
    auto program =
        runtime->runtime.compilers().build({path, text != nullptr ? std::optional<std::string>(text) : std::nullopt});
    if (program) runtime->runtime.start({path}, std::move(program->image));
    return program.has_value();
  });
}

bool mote_run(mote_runtime* runtime, std::int64_t duration) {
  return mote::guarded(runtime->console, [&] {
    mote::Runtime& kernel = runtime->runtime;
    const mote::Time deadline = mote::after(kernel.clock().now(), duration);
    kernel.loop().poll(0);
    while (kernel.step(deadline)) {
    }
    runtime->console.flush();
    return kernel.has_work();
  });
}

const char* mote_do(mote_runtime* runtime, const char* command) {
  mote::Runtime& kernel = runtime->runtime;
  runtime->reply.reset();
  mote::guarded(runtime->console, [&] {
    kernel.commands().execute(runtime, command, mote::Command::Origin::owner,
                              [runtime](const std::string& json, bool /*is_quiet*/) { runtime->reply = json; });
    while (!runtime->reply && kernel.step(mote::never)) {
    }
    return runtime->console.flush();
  });
  kernel.release(runtime);
  return runtime->reply ? runtime->reply->c_str() : "";
}

void mote_close(mote_runtime* runtime) {
  if (runtime == nullptr) return;
  runtime->runtime.request_stop();
  mote::guarded(runtime->console, [&] { return runtime->runtime.run(), true; });
  delete runtime;
}
