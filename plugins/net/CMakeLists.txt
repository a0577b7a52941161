find_package(CURL REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(Threads REQUIRED)
find_library(MOSQUITTO_LIBRARY mosquitto REQUIRED)
mote_add_bundled_pack(net OWN_PACKAGE LIBRARIES CURL::libcurl OpenSSL::SSL ${MOSQUITTO_LIBRARY} Threads::Threads SOURCES
  commands.cpp pack.cpp program.cpp settings.cpp steps.cpp
  base/address.cpp base/errands.cpp base/reach.cpp
  builtins/ftp.cpp builtins/http.cpp builtins/mail.cpp builtins/mdns.cpp builtins/mqtt.cpp builtins/powerwall.cpp
  builtins/tcp.cpp builtins/udp.cpp
  curl/http.cpp curl/mail.cpp curl/service.cpp curl/transfers.cpp
  ftp/replies.cpp ftp/session.cpp
  mdns/message.cpp mdns/responder.cpp mdns/service.cpp
  mqtt/client.cpp mqtt/connection.cpp mqtt/inbox.cpp mqtt/presence.cpp mqtt/steps.cpp
  streams/server.cpp streams/service.cpp streams/socket_stream.cpp streams/stream.cpp
  udp/service.cpp udp/sharing.cpp udp/socket.cpp udp/wire.cpp)
target_compile_options(pack_net PRIVATE -iquote ${CMAKE_CURRENT_SOURCE_DIR})
