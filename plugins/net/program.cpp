#include "program.hpp"

#include "mote/services/slots.h"

namespace mote::net {

Program::~Program() {
  for (const auto& [name, id] : services) net.responder.remove(id);
}

std::string Download::end(bool keeps) {
  const Descriptor ended = std::move(draft);
  const auto* files = host.find_service<mote_files>(MOTE_FILES_SERVICE, MOTE_FILES_VERSION);
  if (files == nullptr || !ended.is_open()) return "the pack fs has gone";
  return files->end_draft(files->self, ended.get(), keeps) ? "" : files->problem(files->self);
}

const mote_files& Program::files() const {
  static_cast<void>(net.host.load_service<mote_files>(MOTE_FILES_SERVICE, MOTE_FILES_VERSION));
  const auto& slots = *net.host.find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
  const void* service = slots.find_service(slot.handle(), MOTE_FILES_SERVICE, MOTE_FILES_VERSION);
  if (service == nullptr) fail("files need the pack fs; add that under 'packs'");
  return *static_cast<const mote_files*>(service);
}

}  // namespace mote::net
