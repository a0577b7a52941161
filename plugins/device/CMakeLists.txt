mote_add_pack(device SOURCES pack.cpp clock.cpp log.cpp)
