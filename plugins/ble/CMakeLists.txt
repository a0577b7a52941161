find_library(SYSTEMD_LIBRARY systemd REQUIRED)
find_library(BLUETOOTH_LIBRARY bluetooth REQUIRED)

# Parsing without a runtime, which the fuzzer and the unit tests link too.
add_library(ble_protocol OBJECT protocol/identifiers.cpp protocol/reports.cpp)
target_link_libraries(ble_protocol PUBLIC mote::abi)
target_compile_options(ble_protocol PUBLIC "SHELL:-iquote ${CMAKE_CURRENT_SOURCE_DIR}")

mote_bundle_pages(bundled ENTRIES radio=radio.ts OUTPUTS radio.js)
mote_embed(${bundled} ${CMAKE_CURRENT_SOURCE_DIR}/ui/radio.html)

mote_add_bundled_pack(ble OWN_PACKAGE LIBRARIES ble_protocol ${SYSTEMD_LIBRARY} ${BLUETOOTH_LIBRARY} SOURCES
  client.cpp pack.cpp builtins/central.cpp builtins/classic.cpp builtins/peripheral.cpp sim/air.cpp sim/steps.cpp
  linux/adapter.cpp linux/application.cpp linux/bus.cpp linux/link.cpp linux/rfcomm.cpp linux/scan.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
