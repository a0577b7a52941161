# libmote: the kernel for other programs. See abi/mote/embed.h.
add_library(mote_embed SHARED embed.cpp)
target_link_libraries(mote_embed PUBLIC mote::abi PRIVATE mote_kernel)
target_link_options(mote_embed PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(mote_embed PROPERTIES OUTPUT_NAME mote SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
mote_optimise_for_size(mote_embed)
install(TARGETS mote_embed LIBRARY DESTINATION lib COMPONENT runtime NAMELINK_COMPONENT dev)
