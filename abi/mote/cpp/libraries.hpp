// For a library that must not be unloaded with its pack: one that never frees what it allocates as it is loaded, or
// that a thread may still be in.
#pragma once

#include <dlfcn.h>

namespace mote {

/// Has the shared object with this function or variable stay until the process ends.
template <class Thing>
void keep_loaded(Thing* inside) {
  Dl_info object{};
  if (::dladdr(reinterpret_cast<const void*>(inside), &object) == 0) return;
  if (void* handle = ::dlopen(object.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE)) ::dlclose(handle);
}

}  // namespace mote
