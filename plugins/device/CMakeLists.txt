mote_add_bundled_pack(device SOURCES pack.cpp clock.cpp log.cpp)
