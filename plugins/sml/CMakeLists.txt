find_package(OpenSSL 3 REQUIRED COMPONENTS Crypto)

# All that does no input or output, which tests and benchmarks link too.
add_library(sml_decoders STATIC
  descriptor/descriptor.cpp descriptor/matcher.cpp descriptor/meter_line.cpp descriptor/metric_line.cpp
  descriptor/pattern.cpp descriptor/placeholders.cpp
  protocols/block.cpp protocols/cosem.cpp protocols/dlms_links.cpp protocols/dlms_messages.cpp protocols/heating.cpp
  protocols/modbus.cpp protocols/sml_messages.cpp protocols/sml_transport.cpp protocols/text.cpp
  reading/output.cpp reading/reader.cpp reading/values.cpp
  survey/inventory.cpp survey/obis.cpp survey/proposal.cpp)
target_compile_options(sml_decoders PUBLIC "SHELL:-iquote ${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(sml_decoders PUBLIC mote::abi PRIVATE OpenSSL::Crypto)

mote_add_bundled_pack(sml OWN_PACKAGE LIBRARIES sml_decoders SOURCES
  builtins.cpp commands.cpp pack.cpp
  driver/code.cpp driver/counter.cpp driver/diagnosis.cpp driver/driver.cpp driver/files.cpp driver/line.cpp
  driver/meter.cpp driver/poller.cpp driver/site.cpp
  sim/simulated_line.cpp sim/simulated_meter.cpp sim/steps.cpp
  survey/recording.cpp survey/scan.cpp survey/survey.cpp)
