# The test packs that are written in C see only the first release's headers, as a pack of that time does.
foreach(pack probe gadget neighbour kiosk)
  get_target_property(libraries pack_${pack} LINK_LIBRARIES)
  list(REMOVE_ITEM libraries mote::abi)
  set_target_properties(pack_${pack} PROPERTIES LINK_LIBRARIES "${libraries}"
    INCLUDE_DIRECTORIES ${CMAKE_CURRENT_SOURCE_DIR}/1.0/include)
endforeach()

add_executable(offers offers.cpp)
target_link_libraries(offers PRIVATE mote_kernel)
target_compile_definitions(offers PRIVATE MOTE_HOME="${MOTE_HOME}")
