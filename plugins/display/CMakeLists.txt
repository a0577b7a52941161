mote_add_bundled_pack(display SOURCES pack.cpp colours.cpp)
