find_library(EDIT_LIBRARY edit REQUIRED)
mote_add_bundled_pack(bitlash OWN_PACKAGE LIBRARIES ${EDIT_LIBRARY} SOURCES
  functions.cpp pack.cpp runner.cpp shell.cpp store.cpp
  builtins/control.cpp builtins/printing.cpp
  terminals/keyboard.cpp terminals/pipe.cpp terminals/telnet.cpp terminals/terminal.cpp)
target_compile_options(pack_bitlash PRIVATE -iquote ${CMAKE_CURRENT_SOURCE_DIR})
