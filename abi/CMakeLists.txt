add_library(mote_abi INTERFACE)
add_library(mote::abi ALIAS mote_abi)
target_include_directories(mote_abi INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
