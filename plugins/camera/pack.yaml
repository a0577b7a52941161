name: camera
summary: Pictures, motion detection and an MJPEG stream, from libcamera or a simulated camera.
version: "@PROJECT_VERSION@"
abi: 1
library: camera.so
requires: []
debian: [libcamera0.0.3, libcamera-ipa, libturbojpeg0, libyuv0]
flags: [USE_WEBCAM, USE_TINYC_CAMERA]
services: [pictures, stimulus.camera]
