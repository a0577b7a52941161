# The protocol without a runtime or a socket, which the fuzzer and the unit tests link too.
add_library(matter_stack OBJECT stack.cpp wire/message.cpp wire/tlv.cpp
  crypto/attestation.cpp crypto/certificate.cpp crypto/primitives.cpp transport/exchange.cpp transport/sessions.cpp
  security/commissioning.cpp security/handshakes.cpp security/store.cpp model/catalogue.cpp model/node.cpp
  interaction/actions.cpp interaction/report.cpp interaction/subscriptions.cpp
  clusters/appliances.cpp clusters/colour.cpp clusters/commissioning.cpp clusters/credentials.cpp clusters/groups.cpp
  clusters/lighting.cpp clusters/root.cpp clusters/scenes.cpp)
target_link_libraries(matter_stack PUBLIC pairing)
target_compile_options(matter_stack PUBLIC "SHELL:-iquote ${CMAKE_CURRENT_SOURCE_DIR}")

mote_add_bundled_pack(matter OWN_PACKAGE LIBRARIES matter_stack SOURCES
  pack.cpp runtime/administration.cpp runtime/builtins.cpp runtime/hub.cpp runtime/machine.cpp runtime/steps.cpp)
