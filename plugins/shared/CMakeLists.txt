# What the packs for smart homes have in common. It is no pack: each links what it needs of it.
find_package(OpenSSL 3 REQUIRED COMPONENTS Crypto)
find_library(QRENCODE_LIBRARY qrencode REQUIRED)

add_library(pairing STATIC pairing/page.cpp pairing/qr_code.cpp pairing/secrets.cpp pairing/state_file.cpp)
target_link_libraries(pairing PUBLIC mote::abi OpenSSL::Crypto PRIVATE ${QRENCODE_LIBRARY})
target_compile_options(pairing PUBLIC "SHELL:-iquote ${CMAKE_CURRENT_SOURCE_DIR}")
