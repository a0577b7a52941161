#include "program.hpp"

#include "mote/services/slots.h"

namespace mote::net {

Program::~Program() {
  for (const auto& [name, id] : services) net.responder.remove(id);
}

bool Download::append(std::string_view bytes) {
  if ((size += std::ssize(bytes)) > host.limit("file_size")) problem = "the download is larger than limits.file_size";
  while (problem.empty() && !bytes.empty()) {
    const ssize_t count = ::write(draft.get(), bytes.data(), bytes.size());
    if (count < 0) problem = "cannot write the download: " + error_text(errno);
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
  }
  return problem.empty();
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

std::weak_ptr<Download> Program::begin_download(std::string_view path) {
  const mote_files& service = files();
  const int draft = service.begin_draft(service.self, std::string(path).c_str());
  if (draft < 0) fail("cannot write to ", service.problem(service.self));
  return downloads.emplace_back(std::make_shared<Download>(net.host, draft));
}

void Program::end_download(const std::weak_ptr<Download>& wanted, bool is_complete,
                           const std::function<void(const std::string&)>& done) {
  const auto finish = [this, wanted, is_complete, done] {
    const std::shared_ptr<Download> ended = wanted.lock();
    if (!ended) return;
    std::erase(downloads, ended);
    done(is_complete && ended->problem.empty() ? ended->end(true) : ended->problem);
  };
  const std::shared_ptr<Download> download = wanted.lock();
  if (!download || !is_complete || net.host.is_virtual_time()) return finish();
  try {
    // Waiting for the disk is left to a thread, so that the replacement finds nothing to wait for.
    net.errands.run([copy = std::make_shared<Descriptor>(::dup(download->draft.get()))] { ::fsync(copy->get()); },
                    finish);
  } catch (const Failure&) {
    finish();
  }
}

std::unique_ptr<Stream> Program::connect(const std::string& host, int port, bool has_tls) const {
  const std::string key = concat(host, ":", port);
  if (net.host.is_sealed() || net.stage.tcp.contains(key)) return connect_peer(net.host, net.stage.tcp[key]);
  return connect_socket(net.host, net.reach, host, port, connect_limit, has_tls);
}

}  // namespace mote::net
