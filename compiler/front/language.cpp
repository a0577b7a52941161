#include "compiler/front/language.hpp"

#include <new>

#include "compiler/ir/emitter.hpp"
#include "compiler/ir/optimiser.hpp"
#include "kernel/bytecode/disassembler.hpp"

namespace mote::compiler {
namespace {

std::optional<std::string> build(Job& job, void (*translate)(Job& job)) {
  try {
    translate(job);
    if (job.diagnostics.has_errors()) return std::nullopt;
    if (job.request.optimize) ir::optimise(job.module);
    Image image = ir::emit(job.module);
    for (const mote_source& file : job.diagnostics.files()) image.files.emplace_back(file.path);
    image.demands.push_back({"code_size", static_cast<std::uint32_t>(encoded_code_size(image))});
    if (job.request.size > offsetof(mote_compilation, list) && job.request.list != nullptr)
      job.request.list(job.request.context, disassemble(image).c_str());
    return encode_image(image);
  } catch (const Rejected&) {
    return std::nullopt;
  } catch (const ir::TooLarge& problem) {
    job.diagnostics.abandon(job.diagnostics.start_of(problem.source), problem.what());
  } catch (const std::bad_alloc&) {
    job.diagnostics.abandon({}, "there is not enough memory to compile this");
  }
}

}  // namespace

void compile(const mote_compilation& request, const char* language, void (*translate)(Job& job)) noexcept {
  Job job{request, Builtins(request)};
  job.diagnostics.add_file(request.source);
  job.module.image.language = language;
  std::optional<std::string> image;
  try {
    image = build(job, translate);
  } catch (const Abandoned&) {
    // The reason is among the diagnostics.
  }
  job.diagnostics.deliver(request);
  if (image) request.emit(request.context, reinterpret_cast<const std::uint8_t*>(image->data()), image->size());
}

}  // namespace mote::compiler
