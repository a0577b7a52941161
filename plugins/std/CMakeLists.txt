mote_add_bundled_pack(std SOURCES
  pack.cpp arrays.cpp callbacks.cpp calendar.cpp exports.cpp json.cpp json_path.cpp math.cpp output.cpp parsing.cpp
  schedule.cpp shares.cpp state.cpp strings.cpp tasks.cpp timing.cpp variables.cpp)
