find_package(nlohmann_json 3 REQUIRED)
find_package(Threads REQUIRED)
mote_add_bundled_pack(device LIBRARIES nlohmann_json::nlohmann_json Threads::Threads SOURCES
  backlog.cpp device.cpp documents.cpp herald.cpp inputs.cpp network.cpp outputs.cpp pack.cpp probes.cpp program.cpp
  sensors.cpp services.cpp settings.cpp sleep.cpp steps.cpp store.cpp sun.cpp telemetry.cpp wiring.cpp zone.cpp
  builtins/clock.cpp builtins/commands.cpp builtins/labels.cpp builtins/log.cpp builtins/state.cpp
  commands/actions.cpp commands/power.cpp commands/status.cpp commands/time.cpp commands/values.cpp)
target_compile_options(pack_device PRIVATE -iquote ${CMAKE_CURRENT_SOURCE_DIR})
# Nearly every program loads it, for addLog.
mote_optimise_for_size(pack_device)
