find_package(OpenSSL 3 REQUIRED COMPONENTS Crypto)
mote_add_bundled_pack(crypto OWN_PACKAGE
  SOURCES pack.cpp aes.cpp codecs.cpp digests.cpp encodings.cpp rsa.cpp LIBRARIES OpenSSL::Crypto)
