mote_add_bundled_pack(std SOURCES
  pack.cpp arrays.cpp callbacks.cpp calendar.cpp exports.cpp json.cpp math.cpp output.cpp parsing.cpp
  schedule.cpp shares.cpp state.cpp strings.cpp tasks.cpp timing.cpp variables.cpp)

# It is in every build, so only the work on text is compiled for speed.
mote_optimise_for_size(pack_std)
set_source_files_properties(output.cpp strings.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>
  SKIP_PRECOMPILE_HEADERS ON)
