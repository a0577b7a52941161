// What the pack keeps, and its builtins.
#pragma once

#include "mote/pack.hpp"
#include "stream.hpp"

namespace mote::camera {

struct Studio : PackState {
  explicit Studio(Host table) : host(table) {}

  /// Gives up the camera, the pictures and the stream.
  void close();

  Host host;
  Camera camera{host};
  Album album;
  Motion motion{host, camera};
  Stream stream{host, camera, album};
  int programs = 0;
};

/// The camera is given up with the last of these.
struct Program : SlotState {
  Program(const Slot& /*slot*/, Studio& shared) : studio(shared) { ++studio.programs; }
  ~Program() override {
    if (--studio.programs == 0) studio.close();
  }

  Studio& studio;
};

BuiltinTable camera_builtins();

}  // namespace mote::camera
