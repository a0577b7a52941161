name: display
summary: Drawing, text, pictures and touch, on DRM, fbdev or a simulated panel.
version: "@PROJECT_VERSION@"
abi: 1
library: display.so
requires: [device]
debian: [libdrm2, libpng16-16, libturbojpeg0, libyuv0]
flags: [USE_DISPLAY, USE_UNIVERSAL_DISPLAY, USE_UNIVERSAL_TOUCH, USE_TOUCH_BUTTONS, JPEG_PICTS]
services: [canvas, command.DISPLAYTEXT, command.DISPLAYCLEAR, command.DISPLAYDIMMER, command.SIMTOUCH,
           stimulus.touch, expectation.screen, expectation.pixel]
