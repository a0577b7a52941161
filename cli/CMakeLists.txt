add_executable(mote arguments.cpp listings.cpp main.cpp programs.cpp)
target_link_libraries(mote PRIVATE mote_kernel)
set_target_properties(mote PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
