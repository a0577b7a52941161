#include "service.hpp"

#include <fcntl.h>

#include "failure.hpp"

namespace mote::fs {

Service::Service(Host host)
    : host_(host), table_{sizeof table_,
                          this,
                          [](void* self) { return static_cast<Service*>(self)->problem_.c_str(); },
                          open,
                          begin_draft,
                          end_draft} {
  host.offer_service(MOTE_FILES_SERVICE, MOTE_FILES_VERSION, &table_);
}

template <class Action>
int Service::attempt(void* self, const Action& action) {
  auto& service = *static_cast<Service*>(self);
  try {
    return action(service);
  } catch (const Failure& failure) {
    service.problem_ = failure.what();
    return -1;
  }
}

int Service::open(void* self, const char* path) {
  return attempt(self, [&](Service& service) { return locate(service.host_, path).open_file(O_RDONLY).release(); });
}

int Service::begin_draft(void* self, const char* path) {
  return attempt(self, [&](Service& service) {
    auto draft = std::make_unique<Replacement>(service.host_, locate(service.host_, path, Purpose::create));
    const int descriptor = checked(::fcntl(draft->file().descriptor(), F_DUPFD_CLOEXEC, 0), path);
    service.drafts_[descriptor] = std::move(draft);
    return descriptor;
  });
}

bool Service::end_draft(void* self, int draft, bool keeps) {
  return 0 == attempt(self, [&](Service& service) {
           const auto ended = service.drafts_.extract(draft);
           if (!ended) throw Failure("a draft", EBADF);
           if (keeps) ended.mapped()->commit();
           return 0;
         });
}

}  // namespace mote::fs
