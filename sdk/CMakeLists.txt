# What a pack's author needs, once for use from the build folder and once for installing.
include(CMakePackageConfigHelpers)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/moteConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

set(to_root .)
set(include_folder ${PROJECT_SOURCE_DIR}/abi)
set(sdk_folder ${CMAKE_CURRENT_SOURCE_DIR})
configure_file(moteConfig.cmake.in ${PROJECT_BINARY_DIR}/moteConfig.cmake @ONLY)
configure_file(mote.pc.in ${PROJECT_BINARY_DIR}/lib/pkgconfig/mote.pc @ONLY)

set(to_root ../../..)
set(include_folder [[${mote_ROOT_FOLDER}/include]])
set(sdk_folder [[${CMAKE_CURRENT_LIST_DIR}]])
configure_file(moteConfig.cmake.in installed/moteConfig.cmake @ONLY)
set(include_folder [[${prefix}/include]])
configure_file(mote.pc.in installed/mote.pc @ONLY)

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/mote/template)
file(GLOB templates CONFIGURE_DEPENDS template/*)
foreach(template ${templates})
  configure_file(${template} ${PROJECT_BINARY_DIR}/share/mote/template/ COPYONLY)
endforeach()

install(DIRECTORY ${PROJECT_SOURCE_DIR}/abi/mote DESTINATION include COMPONENT dev)
install(DIRECTORY template DESTINATION share/mote COMPONENT dev)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/installed/mote.pc DESTINATION lib/pkgconfig COMPONENT dev)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/installed/moteConfig.cmake ${PROJECT_BINARY_DIR}/moteConfigVersion.cmake
  mote_add_pack.cmake exports.map DESTINATION lib/cmake/mote COMPONENT dev)
