mote_add_pack(display SOURCES pack.cpp colours.cpp)
