add_library(mote_cli STATIC arguments.cpp frame.cpp listings.cpp)
target_link_libraries(mote_cli PUBLIC mote_kernel)

add_executable(mote main.cpp programs.cpp running.cpp)
target_link_libraries(mote PRIVATE mote_cli)
set_target_properties(mote PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_executable(mote::mote ALIAS mote)

add_executable(mote_tools
  scenarios/clause.cpp scenarios/commands.cpp scenarios/coverage.cpp scenarios/observations.cpp scenarios/player.cpp
  scenarios/replies.cpp scenarios/report.cpp scenarios/scenario.cpp scenarios/staging.cpp scenarios/variables.cpp
  scenarios/vocabulary.cpp
  tools/assemble.cpp tools/builtins.cpp tools/bundle.cpp tools/firmware.cpp tools/main.cpp tools/manifest_writer.cpp
  tools/new_pack.cpp tools/pack_check.cpp tools/pages.cpp tools/schema.cpp)
target_link_libraries(mote_tools PRIVATE mote_cli)
set_target_properties(mote_tools PROPERTIES OUTPUT_NAME tools RUNTIME_OUTPUT_DIRECTORY ${MOTE_HOME})
add_dependencies(mote mote_tools mote_yaml)
find_package(yaml-cpp REQUIRED)
target_compile_definitions(mote_tools PRIVATE
  MOTE_YAML_PACKAGE="libyaml-cpp${yaml-cpp_VERSION_MAJOR}.${yaml-cpp_VERSION_MINOR}")

mote_optimise_for_size(mote_cli mote mote_tools)
install(TARGETS mote DESTINATION bin COMPONENT runtime)
install(TARGETS mote_tools DESTINATION lib/mote COMPONENT runtime)
