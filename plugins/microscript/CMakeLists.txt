mote_add_bundled_pack(microscript SOURCES
  board.cpp entries.cpp number.cpp outbox.cpp pack.cpp page.cpp regulators.cpp schedule.cpp
  builtins/blocks.cpp builtins/channels.cpp builtins/messages.cpp builtins/numbers.cpp builtins/output.cpp
  builtins/timing.cpp builtins/widgets.cpp)
target_compile_options(pack_microscript PRIVATE -iquote ${CMAKE_CURRENT_SOURCE_DIR})
