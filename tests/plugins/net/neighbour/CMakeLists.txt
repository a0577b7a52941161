mote_add_pack(neighbour SOURCES neighbour.c FOLDER ${MOTE_TEST_PACKS})
