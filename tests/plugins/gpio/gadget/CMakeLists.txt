mote_add_pack(gadget SOURCES gadget.c FOLDER ${MOTE_TEST_PACKS})
