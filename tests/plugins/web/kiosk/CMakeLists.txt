mote_add_pack(kiosk SOURCES kiosk.c FOLDER ${MOTE_TEST_PACKS})
