mote_add_bundled_pack(scripter SOURCES
  bridge.cpp linker.cpp messages.cpp numbers.cpp pack.cpp page.cpp running.cpp schedule.cpp
  builtins/arrays.cpp builtins/charts.cpp builtins/code.cpp builtins/controls.cpp builtins/device.cpp builtins/files.cpp
  builtins/math.cpp builtins/mqtt.cpp builtins/texts.cpp)
target_compile_options(pack_scripter PRIVATE -iquote ${CMAKE_CURRENT_SOURCE_DIR})
